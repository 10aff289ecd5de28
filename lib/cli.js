export * from '@morula/cli';
