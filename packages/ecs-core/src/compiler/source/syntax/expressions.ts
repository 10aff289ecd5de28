import { type Node, toPattern } from './nodes.js';
import { Tokens, unescape } from './tokens.js';

/** From the loosest to the tightest. */
const BINARY = '??,||,&&,|,^,&,== != === !==,< > <= >= in instanceof,<< >> >>>,+ -,* / %,**'.split(',');
const RANKS = new Map(BINARY.flatMap((level, rank) => level.split(' ').map((sign) => [sign, rank + 1])));
const ASSIGNMENT = /^(>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^])?=$/;
const PATTERN = /\/(?:\\.|\[(?:\\.|[^\\\]])*\]|[^\\/[])+\/\w*/y;
/** From a backtick or the brace that ends a gap, to the next of either. */
const TEMPLATE_PART = /.(?:\\[^]|[^\\])*?(?:`|\$\{)/y;
const CONSTANTS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** Reads expressions. The engine has accepted the text already, so nothing here checks that it is valid. */
export abstract class ExpressionParser extends Tokens {
  /** Of the function being read. Elsewhere `await` and `yield` are names. */
  private within = { async: false, generator: false };

  protected abstract block(): Node;

  /** @param noIn in the head of a `for`, where `in` ends the expression */
  expression(noIn = false): Node {
    const { start } = this;
    const expressions = [this.assignment(noIn)];
    while (this.eat(',')) expressions.push(this.assignment(noIn));
    return expressions.length > 1 ? this.node('SequenceExpression', start, { expressions }) : expressions[0];
  }

  /** A node that ends with the last token read. */
  protected node(type: string, start: number, parts: object = {}): Node {
    return { type, start, end: this.lastEnd, ...parts };
  }

  protected name(): Node {
    if (this.kind !== 'name') this.fail();
    return this.node('Identifier', this.start, { name: unescape(this.next()) });
  }

  protected target(): Node {
    return this.kind === 'name' ? this.name() : toPattern(this.atom(false));
  }

  protected assignment(noIn = false): Node {
    const { start } = this;
    if (this.within.generator && this.eat('yield')) {
      const bare = this.onNewLine || this.is(')', ']', '}', ',', ';', ':');
      const delegate = !bare && this.eat('*');
      return this.node('YieldExpression', start, { delegate, argument: bare ? null : this.assignment(noIn) });
    }
    const left = this.binary(0, noIn);
    if (this.endsInArrow(left)) return left;
    if (this.eat('?')) {
      const consequent = this.assignment();
      this.expect(':');
      return this.node('ConditionalExpression', start, {
        test: left,
        consequent,
        alternate: this.assignment(noIn),
      });
    }
    if (!ASSIGNMENT.test(this.word)) return left;
    return this.node('AssignmentExpression', start, {
      operator: this.next(),
      left: toPattern(left),
      right: this.assignment(noIn),
    });
  }

  protected get atFunction(): boolean {
    if (!this.is('async')) return this.is('function');
    const ahead = this.peek();
    return ahead.is('function') && !ahead.onNewLine;
  }

  protected function(type: string): Node {
    const { start } = this;
    const async = this.eat('async');
    this.expect('function');
    const generator = this.eat('*');
    return this.signature(type, start, this.is('(') ? null : this.name(), async, generator);
  }

  protected class(type: string): Node {
    const { start } = this;
    this.expect('class');
    const id = this.is('{', 'extends') ? null : this.name();
    const superClass = this.eat('extends') ? this.chain(false) : null;
    const opening = this.start;
    const body = [];
    for (this.expect('{'); !this.eat('}');) if (!this.eat(';')) body.push(this.classMember());
    return this.node(type, start, { id, superClass, body: this.node('ClassBody', opening, { body }) });
  }

  /** No operator or call can follow an arrow function, unless it is in parentheses. */
  private endsInArrow({ type, end }: Node): boolean {
    return type === 'ArrowFunctionExpression' && end === this.lastEnd;
  }

  private binary(above: number, noIn: boolean): Node {
    const { start } = this;
    let left = this.unary(noIn);
    for (;;) {
      const rank = RANKS.get(this.word) ?? 0;
      if (rank <= above || (noIn && this.is('in')) || this.endsInArrow(left)) return left;
      const type = this.is('??', '||', '&&') ? 'LogicalExpression' : 'BinaryExpression';
      const operator = this.next();
      left = this.node(type, start, {
        left,
        operator,
        right: this.binary(operator === '**' ? rank - 1 : rank, noIn),
      });
    }
  }

  private unary(noIn: boolean): Node {
    const { start } = this;
    if (this.within.async && this.eat('await'))
      return this.node('AwaitExpression', start, { argument: this.unary(noIn) });
    if (this.is('!', '~', '+', '-', 'typeof', 'void', 'delete', '++', '--')) {
      const type = this.is('++', '--') ? 'UpdateExpression' : 'UnaryExpression';
      return this.node(type, start, { operator: this.next(), prefix: true, argument: this.unary(noIn) });
    }
    const argument = this.chain(noIn);
    if (!this.is('++', '--') || this.onNewLine) return argument;
    return this.node('UpdateExpression', start, { operator: this.next(), prefix: false, argument });
  }

  /** @param calls false after `new`, whose arguments they would be */
  private chain(noIn: boolean, calls = true): Node {
    const { start } = this;
    let object = this.atom(noIn);
    if (this.endsInArrow(object)) return object;
    for (let anyOptional = false; ;) {
      const optional = this.eat('?.');
      anyOptional ||= optional;
      if (calls && this.eat('(')) {
        object = this.node('CallExpression', start, { callee: object, arguments: this.items(')'), optional });
      } else if (this.is('`')) {
        object = this.node('TaggedTemplateExpression', start, { tag: object, quasi: this.template() });
      } else if (this.is('[') || optional || this.eat('.')) {
        const computed = this.eat('[');
        const property = computed ? this.expression() : this.name();
        if (computed) this.expect(']');
        object = this.node('MemberExpression', start, { object, property, computed, optional });
      } else return anyOptional ? this.node('ChainExpression', start, { expression: object }) : object;
    }
  }

  private atom(noIn: boolean): Node {
    const { start } = this;
    if (this.kind === 'number' || this.kind === 'string' || this.is('/', '/=') || CONSTANTS.has(this.word))
      return this.literal();
    if (this.is('`')) return this.template();
    if (this.atFunction) return this.function('FunctionExpression');
    if (this.is('class')) return this.class('ClassExpression');
    // What these mean depends on where the function was written, which its text does not tell.
    if (this.is('super', 'import')) this.fail();
    if (this.eat('this')) return this.node('ThisExpression', start);
    if (this.eat('[')) return this.node('ArrayExpression', start, { elements: this.items(']') });
    if (this.eat('{'))
      return this.node('ObjectExpression', start, { properties: this.items('}', () => this.property()) });
    if (this.eat('new')) {
      const callee = this.chain(noIn, false);
      return this.node('NewExpression', start, { callee, arguments: this.eat('(') ? this.items(')') : [] });
    }
    const async = this.atAsyncArrow() && this.eat('async');
    if (!this.eat('(')) {
      const name = this.name();
      return this.is('=>') ? this.arrow(start, [name], async, noIn) : name;
    }
    const first = this.start;
    let end = first;
    const expressions = this.items(')', () => {
      const item = this.assignment();
      end = this.lastEnd;
      return item;
    });
    if (this.is('=>')) return this.arrow(start, expressions, async, noIn);
    return expressions.length > 1
      ? { type: 'SequenceExpression', start: first, end, expressions }
      : expressions[0];
  }

  /** `async(x)` is a call unless an arrow follows. */
  private atAsyncArrow(): boolean {
    if (!this.is('async')) return false;
    const { kind, word, start, lastEnd } = this;
    this.next();
    if (this.eat('(')) this.items(')');
    else if (this.kind === 'name' && !this.onNewLine) this.next();
    const found = this.is('=>') && this.lastEnd > start + word.length;
    Object.assign(this, { kind, word, start, lastEnd });
    return found;
  }

  /** A list up to its closing bracket, with null for each hole. */
  private items(closing: string, read = (): Node => this.assignment()): Node[] {
    const items = [];
    while (!this.eat(closing)) {
      const { start } = this;
      if (this.eat('...')) items.push(this.node('SpreadElement', start, { argument: this.assignment() }));
      else items.push(this.is(',') ? null : read());
      if (!this.is(closing)) this.expect(',');
    }
    return items as Node[];
  }

  private arrow(start: number, params: Node[], async: boolean, noIn: boolean): Node {
    this.expect('=>');
    const expression = !this.is('{');
    const body = this.inside(async, false, () => (expression ? this.assignment(noIn) : this.block()));
    const parts = { id: null, expression, generator: false, async, params: params.map(toPattern), body };
    return this.node('ArrowFunctionExpression', start, parts);
  }

  /** A function from its parameters on. */
  private signature(type: string, start: number, id: Node | null, async: boolean, generator: boolean): Node {
    return this.inside(async, generator, () => {
      this.expect('(');
      const params = this.items(')').map(toPattern);
      return this.node(type, start, { id, expression: false, generator, async, params, body: this.block() });
    });
  }

  private inside(async: boolean, generator: boolean, read: () => Node): Node {
    const outer = this.within;
    this.within = { async, generator };
    const node = read();
    this.within = outer;
    return node;
  }

  /** Takes a word such as `get`, unless it is the member's name. */
  private modifier(word: string): boolean {
    return this.is(word) && !this.peek().is('(', ':', ',', '}', '=', ';') && this.eat(word);
  }

  /** The key of a member of an object or class, and its function if it is a method. */
  private member(): { accessor?: string; computed: boolean; key: Node; value?: Node } {
    const async = this.modifier('async');
    const generator = this.eat('*');
    const accessor = ['get', 'set'].find((word) => this.modifier(word));
    const computed = this.eat('[');
    const key = computed ? this.assignment() : this.kind === 'name' ? this.name() : this.literal();
    if (computed) this.expect(']');
    const value = this.is('(')
      ? this.signature('FunctionExpression', this.start, null, async, generator)
      : undefined;
    return { accessor, computed, key, value };
  }

  private property(): Node {
    const { start } = this;
    const { accessor, computed, key, value: fn } = this.member();
    const shorthand = !fn && !this.eat(':');
    let value = fn ?? (shorthand ? { ...key } : this.assignment());
    if (shorthand && this.eat('='))
      value = this.node('AssignmentPattern', start, { left: value, right: this.assignment() });
    const method = fn !== undefined && !accessor;
    return this.node('Property', start, {
      method,
      shorthand,
      computed,
      key,
      value,
      kind: accessor ?? 'init',
    });
  }

  private classMember(): Node {
    const { start } = this;
    const isStatic = this.modifier('static');
    if (this.is('{')) return this.node('StaticBlock', start, { body: this.block().body });
    const { accessor, computed, key, value } = this.member();
    const parts = { static: isStatic, computed, key };
    const constructs = !isStatic && !computed && (key.name ?? key.value) === 'constructor';
    if (value)
      return this.node('MethodDefinition', start, {
        ...parts,
        kind: accessor ?? (constructs ? 'constructor' : 'method'),
        value,
      });
    const initial = this.eat('=') ? this.assignment() : null;
    this.eat(';');
    return this.node('PropertyDefinition', start, { ...parts, value: initial });
  }

  private literal(): Node {
    const { start, kind } = this;
    if (kind === 'sign') this.take(PATTERN);
    const raw = this.next();
    const literal = (value: unknown, more?: object): Node =>
      this.node('Literal', start, { value, raw, ...more });
    if (kind === 'name') return literal(CONSTANTS.get(raw));
    if (kind === 'string') return literal(unescape(raw.slice(1, -1)));
    if (kind === 'sign') {
      const last = raw.lastIndexOf('/');
      const regex = { pattern: raw.slice(1, last), flags: raw.slice(last + 1) };
      return literal(new RegExp(regex.pattern, regex.flags), { regex });
    }
    const digits = raw.replaceAll('_', '');
    if (!digits.endsWith('n'))
      return literal(/^0[0-7]+$/.test(digits) ? parseInt(digits, 8) : Number(digits));
    const whole = BigInt(digits.slice(0, -1));
    return literal(whole, { bigint: String(whole) });
  }

  private template(): Node {
    const { start } = this;
    const expressions = [];
    const quasis = [];
    for (let tail = false; !tail;) {
      const from = this.start + 1;
      tail = this.take(TEMPLATE_PART).endsWith('`');
      const text = this.next().slice(1, tail ? -1 : -2);
      const raw = text.replaceAll(/\r\n?/g, '\n');
      const value = { raw, cooked: unescape(raw) };
      quasis.push({ type: 'TemplateElement', start: from, end: from + text.length, value, tail });
      if (!tail) expressions.push(this.expression());
    }
    return this.node('TemplateLiteral', start, { expressions, quasis });
  }
}
