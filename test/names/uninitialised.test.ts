// A variable whose declaration has not run has no value, which is not the same as `undefined`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project } from '../support/project';

const PROGRAM = `
  function work(given) {
    let blank;
    const sum = given + 1;
    let kept = 2;
    class Later {}
    var old = () => kept;
    for (const pass of [1, 2]) {
      const twice = pass * 2;
      old(twice);
    }
    return [blank, sum, Later];
  }
  work(1);
  const last = 1;
  work(last);`;
const NOT_YET = '<it is not initialised yet>';

for (const file of ['main.js', 'main.ts']) {
  test(`a variable has no value before its declaration, in ${file}`, async () => {
    const { replies, stderr } = await new Project({ [file]: PROGRAM }).debug(file, [
      'continue 3',
      'var local',
      'p sum + 1',
      'next',
      'p sum',
      'continue 9',
      'continue 8',
      'p twice',
      'quit!',
    ]);
    assert.equal(
      replies[1],
      `given = 1\nblank = undefined\nsum = ${NOT_YET}\nkept = ${NOT_YET}\nLater = ${NOT_YET}\nold = undefined`,
    );
    assert.equal(stderr, '*** sum has no value here: it is not initialised yet\n');
    assert.deepEqual([replies[4], replies[7]], ['2', NOT_YET]);
  });
}
