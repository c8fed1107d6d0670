import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cached } from './cache.js'
import { runCommand } from './command.js'

const NO_DEPENDENCIES = '<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>'

const coordinates = (artifact: string): string => {
  const [group, name, version] = artifact.split(':')
  return `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`
}

/** A folder with the jars of some `group:name:version`, which Maven fetches on first use. */
export const mavenJars = (artifacts: ReadonlyArray<string>, { transitive = false } = {}): string => {
  const dependencies = artifacts
    .map((artifact) => `<dependency>${coordinates(artifact)}${transitive ? '' : NO_DEPENDENCIES}</dependency>`)
    .join('')
  return cached(`jars-${createHash('sha256').update(dependencies).digest('hex').slice(0, 16)}`, (scratch) => {
    const [pom, jars] = [join(scratch, 'pom.xml'), join(scratch, 'jars')]
    const project = `<modelVersion>4.0.0</modelVersion>${coordinates('rdd-ts:jars:0')}`
    writeFileSync(pom, `<project>${project}<dependencies>${dependencies}</dependencies></project>`)
    runCommand('mvn', ['-q', '-B', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${jars}`])
    return jars
  })
}
