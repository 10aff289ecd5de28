/** A reporter that names the skipped tests, which vitest's own only counts. */
export default class NameSkipped {
  onTestRunEnd(modules) {
    // With a filter of names, all other tests count as skipped.
    if (modules.some(({ project }) => project.vitest.config.testNamePattern)) return;
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    if (skipped.length === 0) return;
    console.log('Skipped, for want of Chromium, Redis, a GPU adapter or the data in ../shared:');
    for (const { module, fullName } of skipped) console.log(`  ${module.relativeModuleId} > ${fullName}`);
  }
}
