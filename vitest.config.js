import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts', 'examples/**/*.test.ts'],
    // Tests run the built packages as Node loads them, worker files and all.
    server: { deps: { external: [/\/dist\//, /\/lib\/[\w-]+\.js$/] } },
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    testTimeout: 60_000,
  },
});
