export * from '@morula/ecs-core';
