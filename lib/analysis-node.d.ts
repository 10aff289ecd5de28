export * from '@morula/analysis/node';
