export * from '@morula/testing';
