import js from '@eslint/js'
import { defineConfig, includeIgnoreFile } from 'eslint/config'
import { fileURLToPath } from 'node:url'
import ts from 'typescript-eslint'

const tests = ['**/*.test.ts', '**/*.test-d.ts', 'test/**', '**/fixtures/**']

/** Each folder of lib/ with the folders that it may import. All paths lead toward support/. */
const core = ['support', 'keys', 'schema', 'algebra']
const layers = {
  support: [],
  keys: ['support'],
  random: ['keys'],
  schema: ['support', 'keys'],
  algebra: ['support', 'keys', 'schema'],
  serialization: core,
  io: [...core, 'serialization'],
  formats: [...core, 'serialization', 'io'],
  operators: [...core, 'random', 'serialization', 'io', 'formats'],
  closures: [...core, 'serialization'],
  optimizer: [...core, 'operators', 'closures'],
  engine: [...core, 'serialization'],
  trace: core,
  render: [...core, 'trace'],
  interpreters: [...core, 'serialization', 'io', 'operators', 'closures', 'optimizer', 'engine', 'trace']
}
const mayUseNode = ['io', 'closures', 'optimizer', 'interpreters']

const importRule = (layer) => ({
  files: [`lib/${layer}/**`],
  ignores: tests,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            // A key that cannot be compared is an RddError, and algebra/error.ts imports nothing.
            regex: `^(\\.\\./)+(${Object.keys(layers)
              .filter((other) => other !== layer && !layers[layer].includes(other))
              .concat('laws')
              .join('|')})/${layer === 'keys' ? '(?!error\\.js$)' : ''}`,
            message: `${layer}/ may import only: ${layers[layer].join(', ') || 'itself'}.`
          },
          {
            regex: '^(rdd-ts|(\\.\\./)+([A-Z]\\w*|index)\\.js$)',
            caseSensitive: true,
            message: 'Internals do not import public modules.'
          },
          ...(mayUseNode.includes(layer)
            ? []
            : [{ regex: '^node:', allowTypeImports: true, message: `${layer}/ has to run in a browser.` }])
        ]
      }
    ]
  }
})

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL('.gitignore', import.meta.url))),
  { ignores: ['lib/**/generated.d.ts'] },
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true }
      ]
    }
  },
  Object.keys(layers).map(importRule),
  {
    files: ['examples/**'],
    // The playground is an application that evaluates untyped code, and no example of the API.
    ignores: [...tests, 'examples/playground/**'],
    rules: { '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }] }
  },
  {
    files: [...tests, '**/*.{js,mjs,cjs,mts}'],
    extends: [ts.configs.disableTypeChecked],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off', 'no-undef': 'off' }
  }
)
