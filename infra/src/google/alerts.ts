import { MonitoringAlertPolicy } from '@cdktf/provider-google/lib/monitoring-alert-policy';
import { MonitoringNotificationChannel } from '@cdktf/provider-google/lib/monitoring-notification-channel';
import type { PipelineFile } from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';

interface Alert {
  key: string;
  title: string;
  metric: string;
  above: number;
}

function alertsOf({ alerts }: PipelineFile): Alert[] {
  return [
    {
      key: 'failed',
      title: 'a job failed',
      metric: 'metric.type = "dataflow.googleapis.com/job/is_failed"',
      above: 0,
    },
    {
      key: 'wrong_records',
      title: `a job rejected more than ${alerts.wrongRecords} rows`,
      // A counter's name may come with its namespace.
      metric:
        'metric.type = "dataflow.googleapis.com/job/user_counter" AND metric.labels.metric_name = monitoring.regex.full_match("(.*/)?wrong_records")',
      above: alerts.wrongRecords,
    },
  ];
}

export function addAlerts(
  { stack, environment, apis }: Context,
  pipelines: readonly PipelineFile[],
): void {
  const channels = [...new Set(environment.alertEmails)].map(
    (email) =>
      new MonitoringNotificationChannel(stack, logicalId('email', email), {
        displayName: literal(email),
        type: 'email',
        labels: { email_address: literal(email) },
        dependsOn: apis,
      }),
  );

  for (const pipeline of pipelines) {
    // Jobs are named after their pipeline and the time. The digit keeps "load" from matching "load-all".
    const jobs = `resource.type = "dataflow_job" AND resource.labels.job_name = monitoring.regex.full_match("${pipeline.name}(-[0-9].*)?")`;
    for (const { key, title, metric, above } of alertsOf(pipeline)) {
      new MonitoringAlertPolicy(stack, logicalId('alert', pipeline.name, key), {
        displayName: `${pipeline.name}: ${title}`,
        combiner: 'OR',
        conditions: [
          {
            displayName: title,
            conditionThreshold: {
              filter: `${jobs} AND ${metric}`,
              comparison: 'COMPARISON_GT',
              thresholdValue: above,
              duration: '0s',
              aggregations: [{ alignmentPeriod: '60s', perSeriesAligner: 'ALIGN_MAX' }],
            },
          },
        ],
        notificationChannels: channels.map(({ name }) => name),
        dependsOn: apis,
      });
    }
  }
}
