import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch, writeFiles } from '@headrace/test-support';
import { serveSite } from './serve-site';
import { writeSite } from './site-folder';

const site = (...paths: string[]) => paths.map((path) => [path, `Page ${path}`] as const);
const contents = (...parts: string[]) => readFileSync(join(...parts), 'utf8');

describe('writeSite', () => {
  it('removes the pages of what is gone, and no file of anyone else', () => {
    const out = join(scratch(), 'new/site');
    writeSite(out, site('index.html', 'tables/a.html', 'tables/b.html'));
    writeFiles(out, { CNAME: 'mine', 'tables/notes.html': 'mine' });
    writeSite(out, [['index.html', 'New'], ...site('tables/b.html')]);
    expect(readdirSync(join(out, 'tables'))).toEqual(['b.html', 'notes.html']);
    expect([contents(out, 'index.html'), contents(out, 'CNAME')]).toEqual(['New', 'mine']);

    writeFiles(out, { 'tables/a.html': 'mine' });
    expect(() => writeSite(out, site('tables/a.html'))).toThrow(/a\.html, but a file or link/);
    expect(contents(out, 'tables/a.html')).toBe('mine');
  });

  it('refuses a folder that it did not make, and a file', () => {
    const out = scratch({ 'index.html': 'mine' });
    expect(() => writeSite(out, site('index.html'))).toThrow(/did not make it/);
    expect(() => writeSite(join(out, 'index.html'), [])).toThrow(/is a file, not a folder/);
    expect([readdirSync(out), contents(out, 'index.html')]).toEqual([['index.html'], 'mine']);
  });

  it('clears up after a run that was stopped', () => {
    const out = scratch();
    function* stopped() {
      yield* site('a.html', 'b.html');
      throw new Error('Stopped');
    }
    expect(() => writeSite(out, stopped())).toThrow('Stopped');
    writeSite(out, site('b.html'));
    expect(readdirSync(out)).toEqual(['.headrace-site', 'b.html']);
  });

  it('follows neither a link nor an edited list out of the folder', () => {
    const root = scratch({ 'other/a.html': 'mine' });
    const out = join(root, 'site');
    writeSite(out, site('tables/a.html'));
    rmSync(join(out, 'tables'), { recursive: true });
    symlinkSync(join(root, 'other'), join(out, 'tables'));
    appendFileSync(join(out, '.headrace-site'), '../other/a.html\n');
    expect(() => writeSite(out, site('tables/a.html'))).toThrow(/in the way/);
    writeSite(out, site('index.html'));
    expect(existsSync(join(out, 'index.html'))).toBe(true);
    expect(contents(root, 'other/a.html')).toBe('mine');
  });
});

describe('serveSite', () => {
  async function served() {
    const out = join(scratch({ 'beside.html': 'mine' }), 'site');
    writeSite(out, site('index.html', 'site.css', 'tables/a~1.html'));
    writeFiles(out, { 'notes.html': 'mine' });
    const { url, close } = await serveSite(out);
    onTestFinished(close);
    const ask = async (path: string, options = {}) => {
      const response = await new Promise<IncomingMessage>((resolve, reject) =>
        get(url, { path, ...options }, resolve).on('error', reject),
      );
      return [response.statusCode, response.headers['content-type'], await text(response)];
    };
    return { out, url, ask };
  }

  it('serves the site on loopback, as it is now', async () => {
    const { out, url, ask } = await served();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await ask('/?q=a')).toEqual([200, 'text/html; charset=utf-8', 'Page index.html']);
    expect(await ask('/site.css')).toEqual([200, 'text/css; charset=utf-8', 'Page site.css']);
    expect((await ask('/tables/a%7E1.html'))[2]).toBe('Page tables/a~1.html');
    writeSite(out, site('new.html'));
    expect([(await ask('/new.html'))[0], (await ask('/site.css'))[0]]).toEqual([200, 404]);
  });

  it('serves nothing else, and under no other name', async () => {
    const { ask } = await served();
    for (const path of ['/notes.html', '/../beside.html', '/.headrace-site', '/tables', '/%'])
      expect((await ask(path))[0]).toBe(404);
    expect((await ask('/', { headers: { host: 'localhost.example' } }))[0]).toBe(403);
    expect((await ask('/', { headers: { host: 'localhost:9' } }))[0]).toBe(200);
    expect((await ask('/', { method: 'PUT' }))[0]).toBe(405);
  });

  it('says that a port is taken', async () => {
    const { out, url } = await served();
    await expect(serveSite(out, Number(new URL(url).port))).rejects.toThrow(/another --port/);
  });
});
