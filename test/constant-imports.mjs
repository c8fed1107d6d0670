// Vite reads an imported name through a getter, or a proxy, each time that it is used. In the library's own modules
// this reads each once, into a constant, as the build does.
const NAMED_IMPORT = /^import \{([^}]+)\} from (["'].+["']);?$/gm

/** The modules of the optimiser's analysis import one another, so a name may be missing when they load. */
const LEFT_ALONE = /\.test\.ts$|\/(fixtures|node_modules|optimizer\/analysis)\//

export const constantImports = {
  name: 'constant imports',
  enforce: 'post',
  transform: (code, id) => {
    if (!/\/(lib|laws)\/.*\.ts$/.test(id) || LEFT_ALONE.test(id)) return undefined
    const cycle = JSON.stringify(`${id} is in a cycle of imports: see test/constant-imports.mjs.`)
    const bound = (_, names, source, at) =>
      `import * as $${at} from ${source}; const {${names.replaceAll(' as ', ': ')}} = $${at}; ` +
      `if ([${names.replace(/[\w$]+ as /g, '').replaceAll('\n', '')}].includes(undefined)) throw new Error(${cycle});`
    // No line moves, so the source map still holds.
    return { code: code.replace(NAMED_IMPORT, bound), map: null }
  }
}
