// What an assistant learns of the debugger. It is all that it has to go by.

export const INSTRUCTIONS = `tsbug is a step debugger for TypeScript and JavaScript on Node.js. It shows the true values of a running program, under the names in its source, with no edit and no build step. Use it in place of adding console.log. For a failing test, begin with: start {"args": ["--failures", "--", "npm", "test"]}.`;

export const START = `Start debugging, and run to the first stop. "args" is what would follow tsbug on a command line; no shell reads it. One session is open at a time, and a new one ends the old.
- ["--failures", "--", "npm", "test"]: stop where each failing test threw, with its locals, under vitest, jest, mocha, ava or node:test. It also stops where a server's error becomes a 5xx reply. Try this first: it needs no breakpoint.
- ["--failures", "--no-stop", "server.js"]: the same for a server. Send it a request in the background, and then an empty command.
- ["app.ts", "ARG"]: run a TypeScript or JavaScript file, and stop on its first line. With "--no-stop" before the file, run until a breakpoint or a crash. A crash stops where the error was thrown, with its locals.
- ["-e", "break src/cart.ts:42", "--", "npx", "vitest", "run"]: debug any command, with its child processes and workers. A command has no first stop, so give breakpoints with "-e", which may be repeated.
- ["-e", "log src/cart.ts:42 item", "--", "npm", "test"]: print a value each time a line runs, and never stop.
- ["attach", "PID"]: stop a Node process that is running.
The program has no input, unless "--stdin", "FILE" comes first.`;

export const COMMAND = `Run a line of the debugger's prompt, which has the commands of Ruby's byebug and gdb. Join several with ";": those after one that fails are not run. Anything else is evaluated as JavaScript or TypeScript in the selected frame, and may use await. The reply has the result, new output, the stop, its source and its locals.
- Move: next, step, step into NAME, finish, continue [FILE:LINE], restart.
- Look: p EXPR, pp EXPR (in full depth), where, up, down, frame N, list FILE:FROM-TO, list FUNCTION, var instance, display EXPR. At a failure or a crash, $error is the error, and "origin" goes to where that error was first thrown. "where" has the frames of its causes.
- break FILE:LINE [if COND], break FUNCTION, break Class#method, catch [CLASS], info breakpoints, delete N.
- log FILE:LINE EXPR [if COND]: print a value each time the line runs, with no stop. Use it to see many passes in one call.
- watch EXPR: stop after the line that changes a variable or a property. Use it to find what has made a value wrong. Objects compare by identity, so for their contents watch JSON.stringify(OBJECT). "unwatch N" ends it.
- record on, and later step back [N]: look at earlier lines with their locals.
- After you edit a function, "reload" puts the edit into the running program, and starts the stopped call again if that is of this function. Under vitest, jest or a bundler, use "restart" instead.
- help [COMMAND] tells more.
If the state is "running", send an empty command to wait for more, or call "interrupt".`;

export const INTERRUPT = `Pause the running program, or cancel a command that does not end. Use it on a hang or an endless loop to see where that is, and on a waiting server to set breakpoints.`;

export const END = `End the session, and the program with all that it started. A process that was attached to runs on.`;
