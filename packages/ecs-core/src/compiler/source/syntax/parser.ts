import type { AnyNode } from 'acorn';
import { ExpressionParser } from './expressions.js';
import { type Node, toPattern } from './nodes.js';

const JUMPS = new Map([
  ['return', 'ReturnStatement'],
  ['throw', 'ThrowStatement'],
  ['break', 'BreakStatement'],
  ['continue', 'ContinueStatement'],
]);

/** Adds statements. */
class Parser extends ExpressionParser {
  protected block(): Node {
    const { start } = this;
    const body = [];
    for (this.expect('{'); !this.eat('}');) body.push(this.statement());
    return this.node('BlockStatement', start, { body });
  }

  private get atEnd(): boolean {
    return this.is(';', '}') || this.onNewLine;
  }

  private get atDeclaration(): boolean {
    if (!this.is('let')) return this.is('const', 'var');
    const ahead = this.peek();
    return ahead.is('[', '{') || (ahead.kind === 'name' && !ahead.is('in', 'instanceof'));
  }

  /** A statement that ends with a semicolon, written or implied. */
  private ended(type: string, start: number, parts?: object): Node {
    if (!this.atEnd) this.fail();
    this.eat(';');
    return this.node(type, start, parts);
  }

  private statement(): Node {
    const { start } = this;
    if (this.is('{')) return this.block();
    if (this.atFunction) return this.function('FunctionDeclaration');
    if (this.is('class')) return this.class('ClassDeclaration');
    if (this.atDeclaration) return this.ended('VariableDeclaration', start, this.declarations(false));
    if (this.is('with')) this.fail();
    if (this.eat(';')) return this.node('EmptyStatement', start);
    if (this.eat('debugger')) return this.ended('DebuggerStatement', start);
    if (this.eat('for')) return this.for(start);
    if (this.eat('switch')) return this.switch(start);
    if (this.eat('try')) return this.try(start);
    if (this.eat('while'))
      return this.node('WhileStatement', start, { test: this.condition(), body: this.statement() });
    if (this.eat('if')) {
      return this.node('IfStatement', start, {
        test: this.condition(),
        consequent: this.statement(),
        alternate: this.eat('else') ? this.statement() : null,
      });
    }
    if (this.eat('do')) {
      const body = this.statement();
      this.expect('while');
      const test = this.condition();
      this.eat(';');
      return this.node('DoWhileStatement', start, { body, test });
    }
    const jump = JUMPS.get(this.word);
    if (jump) {
      const part = this.is('return', 'throw') ? 'argument' : 'label';
      this.next();
      return this.ended(jump, start, { [part]: this.atEnd ? null : this.expression() });
    }
    const expression = this.expression();
    if (this.eat(':'))
      return this.node('LabeledStatement', start, { body: this.statement(), label: expression });
    return this.ended('ExpressionStatement', start, { expression });
  }

  private condition(): Node {
    this.expect('(');
    return this.upTo(')')!;
  }

  private upTo(closing: string): Node | null {
    const expression = this.is(closing) ? null : this.expression();
    this.expect(closing);
    return expression;
  }

  private declarations(noIn: boolean): object {
    const kind = this.next();
    const declarations = [];
    do {
      const { start } = this;
      const id = this.target();
      declarations.push(
        this.node('VariableDeclarator', start, { id, init: this.eat('=') ? this.assignment(noIn) : null }),
      );
    } while (this.eat(','));
    return { declarations, kind };
  }

  private for(start: number): Node {
    const awaits = this.eat('await');
    this.expect('(');
    let init = null;
    if (this.atDeclaration) init = this.node('VariableDeclaration', this.start, this.declarations(true));
    else if (!this.is(';')) init = this.expression(true);
    if (this.eat(';')) {
      return this.node('ForStatement', start, {
        init,
        test: this.upTo(';'),
        update: this.upTo(')'),
        body: this.statement(),
      });
    }
    if (!this.is('of', 'in')) this.fail();
    const isOf = this.next() === 'of';
    const parts = { left: toPattern(init!), right: this.upTo(')'), body: this.statement() };
    return this.node(
      isOf ? 'ForOfStatement' : 'ForInStatement',
      start,
      isOf ? { await: awaits, ...parts } : parts,
    );
  }

  private switch(start: number): Node {
    const discriminant = this.condition();
    const cases = [];
    for (this.expect('{'); !this.eat('}');) {
      const from = this.start;
      if (!this.eat('default')) this.expect('case');
      const test = this.upTo(':');
      const consequent = [];
      while (!this.is('case', 'default', '}')) consequent.push(this.statement());
      cases.push(this.node('SwitchCase', from, { consequent, test }));
    }
    return this.node('SwitchStatement', start, { discriminant, cases });
  }

  private try(start: number): Node {
    const block = this.block();
    const from = this.start;
    const handler = this.eat('catch')
      ? this.node('CatchClause', from, {
          param: this.is('(') ? toPattern(this.condition()) : null,
          body: this.block(),
        })
      : null;
    return this.node('TryStatement', start, {
      block,
      handler,
      finalizer: this.eat('finally') ? this.block() : null,
    });
  }
}

/**
 * The ESTree of an expression that an engine has accepted. A parser that also validates would be over a quarter of a
 * page's bundle. It throws on `super`, `import`, `new.target`, `with`, `using`, and private names.
 */
export function parseExpression(text: string): AnyNode {
  return new Parser(text).expression() as unknown as AnyNode;
}
