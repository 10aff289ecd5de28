export * from '@morula/gpu';
