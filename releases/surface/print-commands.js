// Preloaded into the `muster` command, which then prints its commands as a JSON Schema and does
// nothing else. Its help would not do: that does not say which flags are required.
import { createRequire } from 'node:module';

const { program } = createRequire(process.argv[1])('commander');

const valueOf = ({ argChoices, defaultValue, variadic }, type = 'string') => ({
  type: variadic ? 'array' : type,
  enum: argChoices,
  default: defaultValue,
});

function describe({ options, registeredArguments, commands }) {
  const inputs = [
    ...options.flatMap((option) =>
      [option.short, option.long].filter(Boolean).map((name) => ({
        name,
        schema: valueOf(option, option.isBoolean() ? 'boolean' : 'string'),
        required: option.mandatory,
      })),
    ),
    ...registeredArguments.map((argument, index) => ({
      name: `argument ${index + 1}`,
      schema: valueOf(argument),
      required: argument.required,
    })),
    ...commands.flatMap((command) =>
      [command.name(), ...command.aliases()].map((name) => ({ name, schema: describe(command) })),
    ),
  ];
  return {
    type: 'object',
    properties: Object.fromEntries(inputs.map(({ name, schema }) => [name, schema])),
    required: inputs.filter(({ required }) => required).map(({ name }) => name),
  };
}

program.parseAsync = async () => console.log(JSON.stringify(describe(program)));
