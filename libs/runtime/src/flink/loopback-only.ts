// Beam's job server and Flink open about ten ports, take work on them with no sign-in, and listen on
// every interface. Flink can be told otherwise. Beam cannot, whatever `--job-host` says.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Beam listens on the JDK's "any address", so this makes that the loopback one, or does not start. */
const LAUNCHER = `import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;

class LoopbackOnly {
  public static void main(String[] args) throws Exception {
    Field addresses = InetAddress.class.getDeclaredField("impl");
    addresses.setAccessible(true);
    Field any = addresses.get(null).getClass().getDeclaredField("anyLocalAddress");
    any.setAccessible(true);
    any.set(addresses.get(null), InetAddress.getByName("127.0.0.1"));
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress())
      throw new IllegalStateException("This Java cannot be kept to loopback. Use Java 11 or 17.");
    org.apache.beam.runners.flink.FlinkJobServerDriver.main(args);
  }
}
`;

const FLINK_SETTINGS = ['rest.bind-address', 'jobmanager.bind-host', 'taskmanager.bind-host'];

/** What follows `java` and its class path to start the job server. The files go in `folder`. */
export function loopbackJobServer(folder: string, master: string | undefined): string[] {
  const launcher = join(folder, 'LoopbackOnly.java');
  writeFileSync(launcher, LAUNCHER);
  const settings = FLINK_SETTINGS.map((key) => `${key}: 127.0.0.1\n`);
  writeFileSync(join(folder, 'flink-conf.yaml'), settings.join(''));
  return [
    ...['--add-opens', 'java.base/java.net=ALL-UNNAMED', launcher, '--job-host', '127.0.0.1'],
    ...(master ? ['--flink-master', master] : ['--flink-conf-dir', folder]),
  ];
}
