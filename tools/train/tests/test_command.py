"""The commands, on a tiny corpus of tones."""

import contextlib
import io
import json
import shutil
import sys
import tempfile
import unittest
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile
import torch

from harken_train import __main__ as command
from harken_train import audio, corpora, mel, modelfile
from harken_train.errors import InputError
from harken_train.normalisers import Ratios
from harken_train.stages import read_recipe

FORMAT_1 = command._PROJECT / "decoder/internal/model/testdata/small-v1.hkm"


class Command(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        rng = np.random.default_rng(1)
        for word, hz in (("yes", 500), ("no", 2000)):
            (self.folder / "corpora/speech-commands" / word).mkdir(parents=True)
            tone = np.pad(0.3 * np.sin(np.arange(6000) * 2 * np.pi * hz / 16000), 2000) + rng.normal(0, 1e-3, 10000)
            soundfile.write(self.folder / f"corpora/speech-commands/{word}/a_0.wav", tone, 16000)
        soundfile.write(self.folder / "noise.wav", rng.normal(0, 0.1, 44100), 44100)
        (self.folder / "dict").write_text("yes Y EH S\nno N OW\n")

    def run_command(self, verb, output, *more):
        small = ["--width", "32", "--hidden", "32", "--blocks", "2"] if verb == "train" else []
        stage = ["--batch-steps", "300", "--decay-from", "1000", "--name", "test"] if verb != "run" else []
        arguments = ["harken-train", verb, "--corpora", "corpora", "--dict", "dict", "--talk-seconds", "5",
                     "-o", output, *stage, *small, *more]
        with contextlib.chdir(self.folder), mock.patch.object(sys, "argv", arguments), \
                contextlib.redirect_stderr(io.StringIO()) as log:
            return command.main(), log.getvalue()

    def weights(self, name):
        return torch.load(self.folder / f"{name}.work/checkpoint.pt")["network"]["output.weight"]

    def test_a_resumed_run_equals_an_unbroken_one(self):
        with mock.patch("harken_train.loop.Plan.rate_at", return_value=0.01):
            self.assertEqual(self.run_command("train", "whole", "--steps", "20")[0], 0)
            self.run_command("train", "broken", "--steps", "10")
            halfway = self.weights("broken")
            self.assertIn("resuming at step 10", self.run_command("train", "broken", "--steps", "20")[1])
        self.assertTrue(torch.equal(self.weights("whole"), self.weights("broken")))
        self.assertFalse(torch.equal(self.weights("whole"), halfway))

    def test_fit_starts_from_the_model_and_keeps_sites_apart(self):
        self.run_command("train", "base", "--steps", "2")
        (self.folder / "site.jsonl").write_text(
            json.dumps({"audio": "corpora/speech-commands/no/a_0.wav", "text": "Nó!"}), encoding="utf-16")
        status, log = self.run_command("fit", "site", "--model", "base", "--noise", "noise.wav",
                                       "--manifest", "site.jsonl", "--steps", "3")
        self.assertEqual(status, 0, log)
        base, site = (modelfile.read(self.folder / name).network.output.weight for name in ("base", "site"))
        torch.testing.assert_close(base, site, atol=0.01, rtol=0)
        status, log = self.run_command("fit", "site", "--model", "base", "--noise", "noise.wav")
        self.assertEqual(status, 1)
        self.assertIn("other inputs", log)

    def test_fit_keeps_the_calibration_or_makes_it_afresh_and_a_stage_drops_it(self):
        self.run_command("train", "base", "--steps", "1")
        base = replace(modelfile.read(self.folder / "base"), confidence={"spoken": {"bias": 1.5}}, lag_ms=50)
        modelfile.write(self.folder / "base", base)
        with mock.patch("subprocess.run", return_value=mock.Mock(returncode=1)) as run:
            status, log = self.run_command("fit", "site", "--model", "base", "--noise", "noise.wav", "--steps", "1",
                                           "--calibrate-on", "corpora")
        self.assertIn(str((self.folder / "site").resolve()), run.call_args.args[0])
        self.assertTrue(status == 1 and "calibrating failed" in log, log)
        site = modelfile.read(self.folder / "site")
        self.assertEqual((site.confidence, site.lag_ms), (base.confidence, base.lag_ms))
        (self.folder / "recipe").write_text('[[stage]]\nname = "on"\nsteps = 1\nrate = 0.1\nseed = 1\nhearings = 2\n')
        self.run_command("run", "stages", "--recipe", "recipe", "--model", "base")
        self.assertIsNone(modelfile.read(self.folder / "stages/on.hkm").confidence)

    def test_a_model_of_format_1_can_be_fitted_and_keeps_its_front_end(self):
        status, log = self.run_command("fit", "site", "--model", str(FORMAT_1), "--noise", "noise.wav", "--steps", "2")
        self.assertEqual(status, 0, log)
        self.assertIn("step 2/2:", log)
        self.assertEqual(modelfile.read(self.folder / "site").network.design.normaliser, Ratios())

    def test_a_stage_needs_only_the_model_file_of_the_one_before(self):
        stage = '[[stage]]\nname = "{}"\nsteps = 3\nrate = 0.1\nseed = 1\nbatch_steps = 300\nwidth = 32\nblocks = 2\n'
        (self.folder / "recipe").write_text(stage.format("one") + stage.format("two"))
        self.assertEqual(self.run_command("run", "whole", "--recipe", "recipe")[0], 0)
        self.run_command("run", "part", "--recipe", "recipe", "--after", "one", "--model", "whole/one.hkm")
        one, two, again = ((self.folder / f"{n}.hkm").read_bytes() for n in ("whole/one", "whole/two", "part/two"))
        self.assertTrue(two == again and two[-1000:] != one[-1000:])
        self.assertNotIn("stage", self.run_command("run", "whole", "--recipe", "recipe")[1])
        (self.folder / "recipe").write_text(stage.format("one") * 2)
        self.assertIn("recipe: stage 2: the name must be new", self.run_command("run", "x", "--recipe", "recipe")[1])

    def test_a_stage_can_keep_a_share_of_the_weights_that_it_started_from(self):
        stage = '[[stage]]\nname = "{}"\nsteps = 30\nrate = 0.1\nseed = 1\nbatch_steps = 300\n{}\n'
        (self.folder / "recipe").write_text(stage.format("one", "width = 32\nblocks = 2") + stage.format("two", "")
                                            + stage.format("mean", 'start = "one"\nkept = 0.25'))
        self.assertEqual(self.run_command("run", "models", "--recipe", "recipe")[0], 0)
        one, two, mean = (modelfile.read(self.folder / f"models/{name}.hkm").network.output.weight.detach()
                          for name in ("one", "two", "mean"))
        self.assertLess((mean - (one + 3 * two) / 4).abs().mean(), (one - two).abs().mean() / 10)
        (self.folder / "recipe").write_text(stage.format("one", "kept = 0.25"))
        self.assertIn("stage 1: kept needs an earlier", self.run_command("run", "x", "--recipe", "recipe")[1])

    def test_a_stage_with_consistency_learns_from_it(self):
        stage = '[[stage]]\nname = "{}"\nsteps = 5\nrate = 0.1\nseed = 1\nbatch_steps = 601\n{}\n'
        (self.folder / "recipe").write_text(
            stage.format("one", "width = 32\nblocks = 2") + stage.format("faint", "consistency = 0.01")
            + stage.format("firm", 'start = "one"\nconsistency = 1'))
        self.assertEqual(self.run_command("run", "models", "--recipe", "recipe")[0], 0)
        faint, firm = ((self.folder / f"models/{name}.hkm").read_bytes() for name in ("faint", "firm"))
        self.assertNotEqual(faint[-1000:-4], firm[-1000:-4])

    def test_an_extra_corpus_changes_only_the_stages_that_weigh_it(self):
        def model(output, more=""):
            (self.folder / "recipe").write_text('[[stage]]\nname = "s"\nsteps = 3\nrate = 0.1\nseed = 1\nwidth = 32\n'
                                                f"blocks = 2\nbatch_steps = 300\nbank_batches = 2\n{more}")
            status, log = self.run_command("run", output, "--recipe", "recipe")
            return log if status else (self.folder / output / "s.hkm").read_bytes()

        before = model("before")
        shutil.copytree(self.folder / "corpora/speech-commands/no", self.folder / "corpora/extra/speech-commands/yes")
        self.assertEqual(model("after"), before)
        self.assertNotEqual(model("weighed", "weights = { extra-speech-commands = 2 }")[-1000:], before[-1000:])
        for weights, cause in (("{ other = 1 }", "no corpus other to weigh"), ("{ speech-commands = 0 }", "no speech"),
                               ("{ speech-commands = nan }", "from 0 to"), ("[1]", "table of numbers"),
                               ('{ speech-commands = "1" }', "table of numbers")):
            self.assertIn(cause, model("bad", f"weights = {weights}"))

    def test_a_stage_takes_the_weights_of_corpora_that_it_leaves_out_from_an_earlier_one(self):
        stage, recipe = "[[stage]]\nsteps = 3\nrate = 0.1\nseed = 1\n", self.folder / "recipe"
        first = stage + 'name = "a"\nweights = { one = 2, two = 3 }\n'
        recipe.write_text(first + stage + 'name = "b"\nweights_of = "a"\nweights = { two = 0 }\n'
                          + stage + 'name = "c"\nweights_of = "b"\n' + stage + 'name = "d"\n')
        self.assertEqual([each.weights for each in read_recipe(recipe)],
                         [{"one": 2, "two": 3}, {"one": 2, "two": 0}, {"one": 2, "two": 0}, {}])
        recipe.write_text(first + 'weights_of = "a"\n')
        self.assertRaisesRegex(InputError, "stage 1: weights_of must name an earlier stage", read_recipe, recipe)

    def test_a_network_grows_without_changing_and_teaches_its_small_self(self):
        talk = self.folder / "corpora/manifests/talk"
        talk.mkdir(parents=True)
        (talk / "manifest.jsonl").write_text("")
        (talk / "a.wav").write_bytes((self.folder / "corpora/speech-commands/no/a_0.wav").read_bytes())
        stage = '[[stage]]\nname = "{}"\nsteps = {}\nrate = {}\nseed = 1\nbatch_steps = 300\n{}\n'
        recipe = (stage.format("small", 1, 1e-9, "width = 32\nhidden = 32\nblocks = 2")
                  + stage.format("grown", 1, 1e-9, "hidden = 64\nblocks = 3") + stage.format("large", 30, 0.1, "")
                  + stage.format("pupil", 60, 0.1, 'start = "small"\nteacher = "large"\ntaught = 1\n'
                                 "mix = { untranscribed = 0.3, starved = 0.2, mp3 = 0.2, gated = 0.2 }"))
        (self.folder / "recipe").write_text(recipe)
        status, log = self.run_command("run", "models", "--recipe", "recipe")
        self.assertEqual(status, 0, log)
        power = mel.power(audio.read(talk / "a.wav"))
        small, grown, large, pupil = (modelfile.read(self.folder / f"models/{name}.hkm").network
                                      for name in ("small", "grown", "large", "pupil"))
        self.assertEqual((len(grown.design.taps), grown.design.hidden, pupil.design), (3, 64, small.design))
        np.testing.assert_allclose(grown.score(power), small.score(power), atol=0.01)
        before, after = (np.abs(network.score(power) - large.score(power)).mean() for network in (small, pupil))
        self.assertLess(after, before / 2)
        for more, cause in (("hidden = 16", "cannot make it smaller"), ('teacher = "later"', "earlier stage"),
                            ("mix = { untranscribed = 0.1 }", "teacher and taught go together")):
            (self.folder / "recipe").write_text(recipe + stage.format("bad", 1, 0.1, more))
            self.assertIn(cause, self.run_command("run", "models", "--recipe", "recipe")[1])

    def test_bad_files_are_named(self):
        manifest = self.folder / "bad.jsonl"
        for line, cause in (('{"audio": "a.wav"}', "text"), ("[", "not an object"),
                            ('{"audio": "a.wav", "text": "2 teas"}', "in words")):
            manifest.write_text("\n" + line)
            with self.assertRaisesRegex(InputError, f"bad.jsonl:2: .*{cause}"):
                corpora.read_manifest(manifest)
        (self.folder / "cut.hkm").write_bytes(command._DEFAULT_MODEL.read_bytes()[:-9])
        self.assertIn("cut.hkm: the checksum", self.run_command("fit", "x", "--model", "cut.hkm", "--noise", ".")[1])
        (self.folder / "corpora/speech-commands/no/b_0.wav").write_text("not audio")
        self.assertIn("b_0.wav: cannot read", self.run_command("train", "x")[1])
