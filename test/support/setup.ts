import fc from 'fast-check';

// Every property test is seeded. FC_SEED tries the same properties on other cases.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 1) });
