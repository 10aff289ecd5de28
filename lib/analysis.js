export * from '@morula/analysis';
