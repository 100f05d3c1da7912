// `next dev` asks the package registry for its latest version, and has no setting against that.
const { fetch } = globalThis;
globalThis.fetch = (resource, options) =>
  /^http:\/\/(127\.0\.0\.1|localhost)\b/.test(resource.url ?? resource) ? fetch(resource, options) : Promise.reject(new Error('offline'));
