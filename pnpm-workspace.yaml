packages:
  - packages/*
onlyBuiltDependencies:
  - deno
  - esbuild
ignoredBuiltDependencies:
  - msgpackr-extract
