import type { AnyNode, ClassBody, ClassExpression, Function as FunctionNode, PropertyDefinition } from 'acorn'
import { memberName } from '../unpack/compile.js'
import { Unserializable } from '../unserializable.js'
import { ancestorsOf, type Parents } from './syntax.js'

/** A class without what its definition computed: its parent, its methods and its static values are sent as values. */
export interface BareClass {
  readonly text: string
  /** The source of each method that had to stay, because it uses private names. */
  readonly members: ReadonlyArray<string>
}

type Element = ClassBody['body'][number]

/** The text of a method under another name. An accessor becomes a plain method. */
export const renamedMethod = (text: string, method: FunctionNode, name: string): string =>
  `${method.async ? 'async ' : ''}${method.generator ? '*' : ''}${JSON.stringify(name)}${text.slice(method.start, method.end)}`

/** The name of a private member, without its `#`. */
export const privateNameOf = (element: Element): string | undefined =>
  element.type !== 'StaticBlock' && element.key.type === 'PrivateIdentifier' ? element.key.name : undefined

/** The first private name in `root` that no class within `root` declares. */
export const outerPrivateName = (root: AnyNode, parents: Parents): string | undefined => {
  for (const node of parents.keys()) {
    if (node.type !== 'PrivateIdentifier' || node.start < root.start || node.end > root.end) continue
    const isDeclared = ancestorsOf(node, parents).some(
      (at) => at.type === 'ClassBody' && at.start >= root.start && at.body.map(privateNameOf).includes(node.name)
    )
    if (!isDeclared) return `#${node.name}`
  }
  return undefined
}

const fieldText = (text: string, field: PropertyDefinition): string => {
  const key = text.slice(field.key.start, field.key.end)
  if (field.static && field.key.type === 'PrivateIdentifier') {
    throw new Unserializable(`a class with the static private field ${key}`)
  }
  if (field.static) return ''
  if (field.computed && field.key.type !== 'Literal' && !/^Symbol\.\w+$/.test(key)) {
    throw new Unserializable(`a class whose field [${key}] has a computed name`, 'Assign the field in the constructor.')
  }
  return `${text.slice(field.start, field.end)};`
}

/** Strips a class to its constructor, its instance fields and the methods that use private names. */
export const bareClass = (text: string, root: ClassExpression, parents: Parents): BareClass => {
  const members: Array<string> = []
  const elementText = (element: Element): string => {
    if (element.type === 'StaticBlock') return ''
    if (element.type === 'PropertyDefinition') return fieldText(text, element)
    const source = text.slice(element.start, element.end)
    if (element.kind === 'constructor' || element.key.type === 'PrivateIdentifier') return source
    if (outerPrivateName(element.value, parents) === undefined) return ''
    const index = members.push(element.static ? source.replace(/^static\s*/, '') : source) - 1
    return `${element.static ? 'static ' : ''}${renamedMethod(text, element.value, memberName(index))}`
  }
  const body = root.body.body.map(elementText).filter(Boolean).join('\n')
  return { text: `class ${root.superClass ? 'extends null ' : ''}{\n${body}\n}`, members }
}
