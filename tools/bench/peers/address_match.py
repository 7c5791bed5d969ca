"""The address-match job on Beam's Python SDK, in the usual shape: one element for each row."""

import json
import sys

import apache_beam as beam
import textdistance
from apache_beam.metrics import Metrics
from apache_beam.runners.portability.fn_api_runner import FnApiRunner

COLUMNS = ["source_address", "source_city", "target_address", "target_city"]


class Parse(beam.DoFn):
    input_records = Metrics.counter("headrace", "input_records")
    correct_records = Metrics.counter("headrace", "correct_records")
    wrong_records = Metrics.counter("headrace", "wrong_records")

    def process(self, line):
        self.input_records.inc()
        cells = line.split(";")
        if len(cells) == len(COLUMNS):
            self.correct_records.inc()
            yield dict(zip(COLUMNS, cells))
        else:
            self.wrong_records.inc()
            yield beam.pvalue.TaggedOutput("errors", {"error": "Wrong number of fields.", "line": line})


def clean(pair, abbreviations):
    cleaned = {name: text.lower().strip() for name, text in pair.items()}
    for name in ("source_address", "target_address"):
        cleaned[name] = " ".join(abbreviations.get(word, word) for word in cleaned[name].split(" "))
    return cleaned


class Score(beam.DoFn):
    def setup(self):
        self.sorensen = textdistance.Sorensen(3)
        self.jaro_winkler = textdistance.JaroWinkler()

    def process(self, pair):
        yield {
            **pair,
            "address_similarity": self.sorensen.similarity(pair["source_address"], pair["target_address"]),
            "city_similarity": self.jaro_winkler.similarity(pair["source_city"], pair["target_city"]),
        }


def main(input_csv, abbreviations_file, output):
    with beam.Pipeline(runner=FnApiRunner()) as pipeline:
        abbreviations = (
            pipeline
            | "Read abbreviations" >> beam.io.ReadFromText(abbreviations_file)
            | beam.Map(lambda line: tuple(line.split("=")))
        )
        parsed = (
            pipeline
            | "Read pairs" >> beam.io.ReadFromText(input_csv, skip_header_lines=1)
            | beam.Reshuffle()
            | beam.ParDo(Parse()).with_outputs("errors", main="pairs")
        )
        results = parsed.pairs | beam.Map(clean, beam.pvalue.AsDict(abbreviations)) | beam.ParDo(Score())
        for name, rows in (("results", results), ("errors", parsed.errors)):
            (
                rows
                | f"Encode {name}" >> beam.Map(json.dumps)
                | f"Write {name}" >> beam.io.WriteToText(f"{output}-{name}.jsonl", shard_name_template="")
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
