/** A reusable buffer for the code points of a string, so that scoring allocates nothing. */
export class CodePoints {
  values = new Int32Array(256);
  length = 0;

  read(text: string): this {
    if (text.length > this.values.length) this.values = new Int32Array(text.length * 2);
    const { values } = this;
    let length = 0;
    for (let index = 0; index < text.length; index++) {
      const codePoint = text.codePointAt(index)!;
      values[length++] = codePoint;
      if (codePoint > 0xffff) index++;
    }
    this.length = length;
    return this;
  }
}
