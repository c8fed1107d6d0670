import js from '@eslint/js'
import { defineConfig, includeIgnoreFile } from 'eslint/config'
import { fileURLToPath } from 'node:url'
import ts from 'typescript-eslint'

const tests = ['**/*.test.ts', 'test/**', '**/fixtures/**']

/** Each folder of lib/ with the folders that it may import. All paths lead toward algebra/. */
const layers = {
  algebra: [],
  operators: ['algebra'],
  codec: ['algebra'],
  closures: ['algebra', 'codec'],
  io: ['algebra', 'codec'],
  engine: ['algebra', 'codec'],
  trace: ['algebra'],
  render: ['algebra', 'trace'],
  interpreters: ['algebra', 'operators', 'codec', 'closures', 'io', 'engine', 'trace']
}
const mayUseNode = ['io', 'closures', 'interpreters']

const importRule = (layer) => ({
  files: [`lib/${layer}/**`],
  ignores: tests,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${Object.keys(layers)
              .filter((other) => other !== layer && !layers[layer].includes(other))
              .concat('laws')
              .join('|')})/`,
            message: `${layer}/ may import only: ${layers[layer].join(', ') || 'itself'}.`
          },
          {
            regex: '^(rdd-ts|(\\.\\./)+([A-Z]\\w*|index)\\.js$)',
            caseSensitive: true,
            message: 'Internals do not import public modules.'
          },
          ...(mayUseNode.includes(layer) ? [] : [{ regex: '^node:', message: `${layer}/ has to run in a browser.` }])
        ]
      }
    ]
  }
})

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL('.gitignore', import.meta.url))),
  js.configs.recommended,
  ts.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true }
      ]
    }
  },
  Object.keys(layers).map(importRule),
  {
    files: ['examples/**'],
    ignores: tests,
    rules: { '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }] }
  },
  {
    files: [...tests, '**/*.{js,mjs,cjs,mts}'],
    extends: [ts.configs.disableTypeChecked],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off', 'no-undef': 'off' }
  }
)
