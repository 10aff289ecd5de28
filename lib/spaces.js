export * from '@morula/spaces';
