export * from '@morula/systems';
