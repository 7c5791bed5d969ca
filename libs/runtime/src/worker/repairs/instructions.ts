// The SDK answers several instructions that runners do send with an error, and logs every request.
import { fnApi, Worker } from '../../sdk/internals';

type Response = fnApi.InstructionResponse['response'];

function answer({ request }: fnApi.InstructionRequest, worker: Worker): Response | undefined {
  switch (request.oneofKind) {
    case 'harnessMonitoringInfos':
      return { oneofKind: request.oneofKind, harnessMonitoringInfos: { monitoringData: {} } };
    case 'finalizeBundle':
      return { oneofKind: request.oneofKind, finalizeBundle: {} };
    case 'monitoringInfos': {
      const infos = request.monitoringInfos.monitoringInfoId.map((id) => [
        id,
        worker.metricsShortIdCache.asMonitoringInfo(id),
      ]);
      return {
        oneofKind: request.oneofKind,
        monitoringInfos: { monitoringInfo: Object.fromEntries(infos) },
      };
    }
    // Nothing is given back of a bundle that has not started, or has ended.
    case 'processBundleSplit': {
      const bundle = worker.activeBundleProcessors.get(request.processBundleSplit.instructionId);
      return {
        oneofKind: request.oneofKind,
        processBundleSplit:
          bundle?.split(request.processBundleSplit) ?? fnApi.ProcessBundleSplitResponse.create(),
      };
    }
    // A runner may ask just before a bundle starts, or just after it ends.
    case 'processBundleProgress':
      if (worker.activeBundleProcessors.has(request.processBundleProgress.instructionId))
        return undefined;
      return {
        oneofKind: request.oneofKind,
        processBundleProgress: fnApi.ProcessBundleProgressResponse.create(),
      };
    // The descriptors are fetched when they are needed.
    case 'register':
      return { oneofKind: request.oneofKind, register: {} };
    default:
      return undefined;
  }
}

export function answerEveryInstruction(): void {
  const { handleRequest } = Worker.prototype;
  Worker.prototype.handleRequest = async function (
    this: Worker,
    request: fnApi.InstructionRequest,
  ) {
    const response = answer(request, this);
    if (response)
      return this.respond({ instructionId: request.instructionId, error: '', response });
    if (request.request.oneofKind === 'processBundle') return this.process(request);
    if (request.request.oneofKind === 'processBundleProgress')
      return this.respond(await this.progress(request));
    return handleRequest.call(this, request);
  };
}
