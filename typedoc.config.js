import { Converter, ReflectionKind } from 'typedoc';

/**
 * TypeDoc would name each package after its folder, as `nufft/src`.
 * @param {import('typedoc').Application} application
 * @returns {void}
 */
function nameModules({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getReflectionsByKind(ReflectionKind.Module)) {
      module.name = `@offgrid/${module.name.replace('/src', '')}`;
    }
  });
}

export default {
  name: 'offgrid',
  plugin: [nameModules],
  entryPoints: ['packages/*/src/index.ts'],
  exclude: ['packages/{bench,e2e,playground}/**'],
  out: 'docs/reference',
  readme: 'none',
  groupOrder: ['Functions', 'Classes', '*'],
  useFirstParagraphOfCommentAsSummary: true,
  disableSources: true,
  excludeExternals: true,
  excludePrivate: true,
  skipErrorChecking: true,
  validation: { notExported: false, notDocumented: true },
  requiredToBeDocumented: ['Function', 'Class'],
  treatWarningsAsErrors: true,
  logLevel: 'Warn',
};
