packages:
  - packages/*
onlyBuiltDependencies:
  - deno
  - esbuild
