// The objects of one file mostly have the same keys in the same order, and are far quicker to read
// for a parser that expects them.
import { JsonFault, type JsonNode, MAX_DEPTH, parseTree } from '../cells/json-tree';
import { countKeys, NOTHING_SEEN, widened } from './object-shape';
import { ShapeReader } from './shape-reader';

/** These bound the expression and its stack. Keys that are data, such as identifiers, soon pass them. */
const [MOST_KEYS, MOST_CHARACTERS] = [200, 10_000];

/** After so many objects that it had not expected, it makes a new reader. A small file needs none. */
const LESSONS = [8, 16, 32, 64, 128];
const LAST_LESSON = Math.max(...LESSONS);

/** Parses the records of one split. What it has learnt changes its speed, and never its result. */
export class LearningParser {
  /** How many records were as it expected. */
  hits = 0;
  private misses = 0;
  private shape = NOTHING_SEEN;
  private isLearning = true;
  private reader: ShapeReader | undefined;

  parse(text: string): JsonNode | JsonFault {
    const isShort = text.length <= MOST_CHARACTERS;
    const expected = isShort && this.tryExpected(text);
    if (expected) return expected;
    // The row itself is one level, around a column's own.
    const tree = parseTree(text, MAX_DEPTH + 1);
    if (isShort && !(tree instanceof JsonFault) && tree.keys?.length) this.learn(tree, text);
    return tree;
  }

  private tryExpected(text: string): JsonNode | undefined {
    try {
      const tree = this.reader?.read(text);
      if (tree) this.hits++;
      return tree;
    } catch (fault) {
      if (fault instanceof JsonFault) return undefined;
      throw fault;
    }
  }

  private learn(object: JsonNode, text: string): void {
    // Trying costs more than it saves.
    if (++this.misses > LAST_LESSON + this.hits) this.reader = undefined;
    if (!this.isLearning || !text.isWellFormed()) return;
    this.shape = widened(this.shape, object);
    const isSmall = countKeys(this.shape) <= MOST_KEYS;
    this.isLearning = isSmall && this.misses < LAST_LESSON;
    if (!isSmall || !LESSONS.includes(this.misses)) return;
    // Python writes a space after each comma and colon, and most other programs none.
    const space = text[object.children![0]!.start - 1] === ' ' ? ' ' : '';
    this.reader = new ShapeReader(this.shape, space);
  }
}
