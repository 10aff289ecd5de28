export * from '@morula/ecs-core/extend';
