// Stands for the user's shell in a console: it runs one command, lives through Ctrl-C, and stays afterwards.
const { spawn } = process.getBuiltinModule('node:child_process');
const { readFileSync } = process.getBuiltinModule('node:fs');

const { args, cwd, env } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
// Node aborts when it reads the title of a console that has none.
process.title = 'shell';
process.on('SIGINT', () => undefined);
spawn(process.execPath, args, { cwd, env, stdio: 'inherit' }).on('exit', (status) => {
  console.log(`\n[status ${status}]`);
  // What it reads now shows whether the console is back in its usual mode.
  process.stdin.on('data', (line) => console.log(`[read ${JSON.stringify(String(line))}]`));
});
