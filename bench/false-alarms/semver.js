import semver from 'semver';

const versions = ['1.2.3', '1.2.4-beta.1', '1.2.4-beta.x', '2.0.0-0', '0.9.12+build.5'];
for (const range of ['^1.2', '~1.2.3', '1.x', '*', '>=1.2.4-beta <2', '1.0 - 2', '>1 || <0.10', '']) semver.maxSatisfying(versions, range), semver.minVersion(range), semver.subset(range, '>=0.1');
for (const release of ['major', 'minor', 'patch', 'prerelease', 'preminor']) for (const version of versions) semver.inc(version, release, 'beta'), semver.inc(version, release);
semver.sort([...versions]), semver.diff('1.2.3', '1.3.0'), semver.coerce('v2 final'), semver.valid('nonsense'), semver.clean(' =v1.2.3 '), semver.gtr('3.0.0', '^1'), semver.intersects('^1', '1.5.x');
