export * from '@morula/view';
