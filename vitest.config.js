import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts', 'examples/**/*.test.ts'],
          exclude: ['**/*.long.test.ts'],
        },
      },
      {
        extends: true,
        test: {
          name: 'long',
          include: ['packages/*/test/**/*.long.test.ts', 'test/**/*.long.test.ts'],
          testTimeout: 180_000,
        },
      },
    ],
    // Tests run the built packages as Node loads them, worker files and all.
    server: { deps: { external: [/\/dist\//, /\/lib\/[\w-]+\.js$/] } },
    setupFiles: ['test/support/setup.ts'],
    reporters: ['./test/support/name-skipped.js', 'default'],
    maxWorkers: '100%',
    testTimeout: 60_000,
  },
});
