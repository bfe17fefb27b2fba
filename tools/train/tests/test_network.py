"""The network, its inputs and its loss."""

import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from harken_train import audio, mel, modelfile
from harken_train.network import Design, Network, _Filter
from harken_train.normalisers import Ratios, Trackers
from harken_train.recipe import Shape

SMALL = Design(width=32, hidden=32, taps=((-1, 0, 1), (-3, 0, 2)), separable=True)
COLUMNS = SMALL.stack * SMALL.normaliser.size
GOLDEN = Path(__file__).parents[3] / "decoder/internal"
SYNTHETIC = GOLDEN / "network/testdata/synthetic.wav"


class Networks(unittest.TestCase):
    def test_packed_utterances_score_and_learn_as_if_alone(self):
        torch.manual_seed(1)
        for design in SMALL, replace(SMALL, separable=False):
            self.check_packing(Network(design))

    def check_packing(self, network):
        inputs = torch.randn(9 + SMALL.reach + 2, COLUMNS)
        present = torch.ones(len(inputs), 1)
        present[9:-2] = 0

        def run(part):
            scores = network.outputs(network(inputs[part], present[part])[0])[0][present[part, 0] == 1]
            return scores, torch.autograd.grad(scores[:, 3].sum(), network.input.weight)[0]

        packed, first, second = run(slice(None)), run(slice(9)), run(slice(-2, None))
        torch.testing.assert_close(packed[0], torch.cat([first[0], second[0]]), atol=1e-4, rtol=0)
        torch.testing.assert_close(packed[1], first[1] + second[1], atol=1e-3, rtol=0)

    def test_the_hand_written_gradients_are_right(self):
        torch.manual_seed(2)
        rows, filters = (torch.randn(count, 4, dtype=torch.float64, requires_grad=True) for count in (9, 3))
        self.assertTrue(torch.autograd.gradcheck(_Filter.apply, (rows, filters, (-3, 0, 1))))

    def test_a_recipe_of_any_depth_looks_no_further_ahead_than_eight_steps(self):
        for blocks in range(1, 65):
            self.assertEqual(sum(map(max, Shape(blocks=blocks).design().taps)), min(blocks, 8))

    def test_a_model_file_gives_the_network_back(self):
        torch.manual_seed(3)
        model, power = modelfile.Model.untrained("a", SMALL), mel.power(audio.read(SYNTHETIC))
        with tempfile.TemporaryDirectory() as folder:
            modelfile.write(Path(folder) / "a.hkm", model)
            again = modelfile.read(Path(folder) / "a.hkm").network
        np.testing.assert_allclose(again.score(power), model.network.score(power), atol=0.05)

    def test_gain_drops_out_of_the_input(self):
        power = mel.power(audio.read(SYNTHETIC)) + 1e5
        for normaliser in Ratios(), Trackers():
            np.testing.assert_allclose(normaliser.apply(power), normaliser.apply(power * 100), atol=0.01)

    def test_models_of_every_format_give_their_golden_scores(self):
        power = mel.power(audio.read(SYNTHETIC))
        for version in "v1", "v2", "v3-separable":
            network = modelfile.read(GOLDEN / f"model/testdata/small-{version}.hkm").network
            scores = np.hstack(network.score_and_mark(power))
            golden = np.fromfile(GOLDEN / f"network/testdata/synthetic-{version}.scores", "<f4")
            np.testing.assert_allclose(scores.ravel(), golden, atol=1e-3)
