// The build puts the library's own bundle here, as mediabunny.js.
export * from 'mediabunny';
