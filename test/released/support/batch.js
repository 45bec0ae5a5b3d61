// Runs the command many times in one process, and prints the status and output of each run.
import { pathToFileURL } from 'node:url';

const [node, , main, runs] = process.argv;
const { exit } = process;
const write = process.stdout.write.bind(process.stdout);
const results = [];

for (const [index, { args, cwd, env }] of JSON.parse(runs).entries()) {
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    process[name].write = (text, done) => {
      result[name] += text;
      done?.();
      return true;
    };
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [node, main, ...args];
  process.exitCode = undefined;
  result.status = await new Promise((resolve) => {
    process.exit = (code) => resolve(code ?? process.exitCode ?? 0);
    import(`${pathToFileURL(main)}?${index}`);
  });
  results.push(result);
}
write(JSON.stringify(results), () => exit(0));
