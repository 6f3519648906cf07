// ESLint rules that keep tsbug's code from using what a debugged program can replace.
import { layers, noCycles } from './imports.mjs';

const DECLARED_BY_PLATFORM = /\/node_modules\/(typescript\/lib|@types\/node)\//;
const OWNERS = 'Array|Atomics|Date|Function|JSON|Map|Math|Object|Promise|Reflect|Set|String|Symbol|console|process';
const METHODS = 'apply|bind|call|concat|every|filter|find|forEach|includes|join|map|push|slice|some|then';
const BUILT_IN_USE = new RegExp(String.raw`\b(${OWNERS})\.[a-z]\w*\(|\bnew (\w*Error|${OWNERS})\(|\.(${METHODS})\(`);

/** For code that shares the program's realm. Outside functions it may take what it needs, as it is being imported. */
const noProgramBuiltIns = {
  meta: {
    messages: { used: 'The program may have replaced {{name}}. Take it as the module loads, or work in the realm.' },
  },
  create(context) {
    const { sourceCode } = context;
    const report = (node, name) => {
      const isInFunction = sourceCode.getAncestors(node).some(({ type }) => type.includes('Function'));
      if (isInFunction) context.report({ node, messageId: 'used', data: { name } });
    };
    return {
      Program(program) {
        const { variables, through } = sourceCode.getScope(program);
        for (const { identifier, isValueReference } of [...through, ...variables.flatMap((each) => each.references)]) {
          const isType = isValueReference === false || identifier.parent.type.startsWith('TSType');
          if (!isType && !['undefined', 'const'].includes(identifier.name)) report(identifier, identifier.name);
        }
      },
      'CallExpression > MemberExpression.callee'({ property }) {
        const declarations = sourceCode.parserServices.getSymbolAtLocation(property)?.declarations ?? [];
        if (declarations.some((each) => DECLARED_BY_PLATFORM.test(each.getSourceFile().fileName)))
          report(property, `the method ${property.name}`);
      },
      'ForOfStatement, ArrayPattern, :not(ObjectExpression) > SpreadElement': (node) => report(node, 'the iterator'),
    };
  },
};

/** Code that the debugger writes is compiled in the program's realm. */
const plainSentCode = {
  meta: { messages: { used: 'This code would use the program\'s "{{use}}". Call the agent for it.' } },
  create(context) {
    const check = (node, text) => {
      const use = typeof text === 'string' && BUILT_IN_USE.exec(text)?.[0];
      if (use) context.report({ node, messageId: 'used', data: { use } });
    };
    return {
      Literal: (node) => check(node, node.value),
      TemplateLiteral: (node) => check(node, node.quasis.map(({ value }) => value.raw).join('_')),
    };
  },
};

export default {
  rules: { layers, 'no-cycles': noCycles, 'no-program-built-ins': noProgramBuiltIns, 'plain-sent-code': plainSentCode },
};
