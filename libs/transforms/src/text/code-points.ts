/** A reusable buffer for the code points of a string, so that scoring allocates nothing. */
export class CodePoints {
  values = new Int32Array(256);
  length = 0;

  read(text: string): this {
    if (text.length > this.values.length) this.values = new Int32Array(text.length * 2);
    const { values } = this;
    let length = 0;
    for (let index = 0; index < text.length; index++) {
      // `codePointAt` is much the slower call, and only a surrogate needs it.
      let code = text.charCodeAt(index);
      if (code >= 0xd800 && (code = text.codePointAt(index)!) > 0xffff) index++;
      values[length++] = code;
    }
    this.length = length;
    return this;
  }
}
