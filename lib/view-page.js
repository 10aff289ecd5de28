export * from '@morula/view/page';
