#!/usr/bin/env node
import { main } from '@morula/cli/main';

await main(process.argv.slice(2));
