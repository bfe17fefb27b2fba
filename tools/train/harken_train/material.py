"""Gathers the prepared corpora into what scenes are made of, keeping some speakers out of training."""

import copy
import sys
from dataclasses import replace
from pathlib import Path
from typing import Optional

from . import audio, cache, corpora, heldout
from .cache import Prepared
from .errors import InputError
from .noise import Noise
from .scenes import Mix, Scenes, Site
from .speech import Speech
from .waveform import Rooms


class Material:
    def __init__(self, root: Path, dictionary: Path, cache_folder: Path, bank_seconds: int) -> None:
        self.dictionary, self.cache_folder, self.bank_seconds = dictionary, cache_folder, bank_seconds
        self.root = root
        self.available: list[Prepared] = []
        self.unheard: list[Prepared] = []
        for corpus in map(self._load, corpora.find(root)):
            print(f"{corpus.name}: {corpus.hours:.2f} h", file=sys.stderr)
            spared = heldout.speakers(corpus.name, {clip.speaker for clip in corpus.clips})
            self.available.append(replace(corpus, clips=[clip for clip in corpus.clips if clip.speaker not in spared]))
            if spared and not corpus.name.startswith(corpora.EXTRA):
                self.unheard.append(replace(corpus, clips=[clip for clip in corpus.clips if clip.speaker in spared]))
        self._choose({})

    def _choose(self, weights: dict[str, float]) -> None:
        weighed = (replace(corpus, weight=weights.get(corpus.name, float(not corpus.name.startswith(corpora.EXTRA))))
                   for corpus in self.available)
        self.heard = [corpus for corpus in weighed if corpus.weight]
        if not any(corpus.kind in corpora.SPEECH_KINDS for corpus in self.heard):
            raise InputError(f"{self.root}: the stage's weights leave no speech")
        self.speech = Speech([corpus for corpus in self.heard if corpus.kind in corpora.SPEECH_KINDS])
        self.rooms = Rooms([corpus for corpus in self.heard if corpus.kind == "rooms"])

    def check(self, weights: dict[str, float]) -> None:
        names = [corpus.name for corpus in self.available]
        if unknown := sorted(weights.keys() - names):
            raise InputError(f"{self.root}: has no corpus {unknown[0]} to weigh; it has {', '.join(names)}")

    def weighed(self, weights: dict[str, float]) -> "Material":
        """With each named corpus drawn so many times as often."""
        material = copy.copy(self)
        if weights:
            material._choose(weights)
        return material

    def _load(self, corpus: corpora.Corpus) -> Prepared:
        return cache.load(corpus, self.dictionary, self.cache_folder)

    def _scenes(self, speech: Speech, site: Site, mix: Mix) -> Scenes:
        noise = Noise(self.heard, self.speech, self.rooms, self.bank_seconds)
        return Scenes(speech, noise, self.rooms, site, mix)

    def scenes(self, site: Site, mix: Mix) -> Scenes:
        return self._scenes(self.speech, site, mix)

    def held_out_scenes(self) -> Optional[Scenes]:
        return self._scenes(Speech(self.unheard), Site(), Mix()) if self.unheard else None

    def site(self, manifest: Optional[Path], noise: Optional[Path]) -> Site:
        recordings = corpora.read_manifest(manifest) if manifest else []
        spoken = [recording for recording in recordings if recording.words]
        noises = [corpora.Recording(path) for path in audio.files(noise)] if noise else []
        if manifest and not spoken:
            raise InputError(f"{manifest}: no line has any text")
        if noise and not noises:
            raise InputError(f"{noise}: no audio files there")
        if len(spoken) < len(recordings):
            print(f"{manifest}: {len(recordings) - len(spoken)} lines with no words are not used", file=sys.stderr)
        site = Site()
        if spoken:
            site.speech = Speech([self._load(corpora.Corpus("site", "site", spoken))])
        if noises:
            site.noise = Noise([self._load(corpora.Corpus("site-noise", "noise", noises))], self.speech, self.rooms, 0)
        return site
