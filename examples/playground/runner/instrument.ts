/** Finds where the learner's code needs a guard: steps of `pipe`, names that a module lacks, and loops. */
import type { AnyNode, CallExpression, Program } from 'acorn'
import { shortened } from '../../../lib/support/columns.js'
import { type Exports, isModule, moduleNamed } from './modules.js'

export interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

const LONGEST_QUOTE = 60

/** Comments mark what is added, since a trace shows the source of functions. That source may be cut short. */
const added = (at: number, text: string): Edit => ({ start: at, end: at, text: `/*<*/${text}/*>*/` })

export const withoutGuards = (line: string): string => line.replace(/\/\*<\*\/.*?(\/\*>\*\/|(?=…$))/g, '')

const around = (node: AnyNode, before: string, inside: ReadonlyArray<Edit>, after: string): ReadonlyArray<Edit> => [
  added(node.start, before),
  ...inside,
  added(node.end, after)
]

const isSyntax = (value: unknown): value is AnyNode => typeof (value as Partial<AnyNode> | null)?.type === 'string'

const childrenOf = (node: AnyNode): ReadonlyArray<AnyNode> => Object.values(node).flat().filter(isSyntax)

const isLoop = (node: AnyNode): boolean =>
  node.type === 'LabeledStatement' ? isLoop(node.body) : /^(For(In|Of)?|(Do)?While)Statement$/.test(node.type)

/** What each imported name stands for. */
const importsOf = ({ body }: Program): ReadonlyMap<string, unknown> =>
  new Map(
    body.flatMap((node) => {
      if (node.type !== 'ImportDeclaration') return []
      const module = moduleNamed(String(node.source.value))
      return node.specifiers.map((each) => {
        const name = each.type === 'ImportSpecifier' && each.imported.type === 'Identifier' ? each.imported.name : ''
        return [each.local.name, each.type === 'ImportNamespaceSpecifier' ? module : module?.[name]] as const
      })
    })
  )

/** Gives the edits of one statement of a program, in the order in which those at one position have to stand. */
export const guardsIn = (program: Program, script: string): ((statement: AnyNode) => ReadonlyArray<Edit>) => {
  const imports = importsOf(program)
  const { pipe, flow } = moduleNamed('fp-ts/function') as Exports

  const memberOf = (node: AnyNode): { alias: string; name: string; module: Exports } | undefined => {
    if (node.type !== 'MemberExpression' || node.computed) return undefined
    const { object, property } = node
    if (object.type !== 'Identifier' || property.type !== 'Identifier') return undefined
    const module = imports.get(object.name)
    return isModule(module) ? { alias: object.name, name: property.name, module } : undefined
  }

  const stepsOf = ({ callee, arguments: args }: CallExpression): ReadonlyArray<AnyNode> => {
    const member = memberOf(callee)
    const called = callee.type === 'Identifier' ? imports.get(callee.name) : member?.module[member.name]
    const steps = called === pipe ? args.slice(1) : called === flow ? args : []
    return steps.filter(({ type }) => type !== 'SpreadElement')
  }

  const guarded = (node: AnyNode, parent: AnyNode): ReadonlyArray<Edit> => {
    let edits: ReadonlyArray<Edit> = childrenOf(node).flatMap((child) => guarded(child, node))
    const member = memberOf(node)
    if (node.type === 'MemberExpression' && member !== undefined && !(member.name in member.module))
      edits = around(node.object, `$guard.lacking("${member.alias}","${member.name}",`, [], ')')
    if (isLoop(node) && parent.type !== 'LabeledStatement')
      edits = around(node, `{const $turn=$guard.loop(${node.loc?.start.line ?? 1});`, edits, '}')
    if (isLoop(parent) && parent.type !== 'LabeledStatement' && 'body' in parent && parent.body === node)
      edits = around(node, '{$turn();', edits, '}')
    if (parent.type === 'CallExpression' && stepsOf(parent).includes(node)) {
      const text = JSON.stringify(shortened(script.slice(node.start, node.end).replace(/\s+/g, ' '), LONGEST_QUOTE))
      edits = around(node, `$guard.step((f,...as)=>f(...as),${text},(`, edits, '))')
    }
    return edits
  }

  return (statement) => guarded(statement, program)
}
