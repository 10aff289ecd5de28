import type { Statement } from '@morula/ecs-core/internal';

/** Some statements, each followed by all that lie inside it. */
export function* within(statements: readonly Statement[]): Generator<Statement> {
  for (const statement of statements) {
    yield statement;
    if (statement.do === 'if') yield* within([...statement.yes, ...statement.no]);
    else if ('body' in statement) yield* within(statement.body);
  }
}
