package segment

import (
	"slices"
	"strings"
)

const (
	// A sound up to ownDB under the voice is the customer's, and one from faintDB down is someone else's.
	ownDB, faintDB = 8, 16
	// A clear phone moves the level by these shares of its difference. One that is far louder counts as mostRiseDB, as it may be a bang.
	riseShare, fallShare, mostRiseDB = 0.2, 0.05, 15
	// The level fades by fadeDB a second, since the next customer may speak more softly.
	fadeDB = 0.5
	// A word's last sounds are far softer than its vowel, so nothing is faint for trailMs after the voice.
	trailMs = 240
)

// Obstruents returns a bit for each stop and fricative among a model's phones. They are the soft sounds.
func Obstruents(phones []string) uint64 {
	return setOf("P T K B D G CH JH F TH S SH V DH Z ZH", phones)
}

// Vowels returns a bit for each phone that is not known for a consonant.
func Vowels(phones []string) uint64 {
	return ^(1<<Blank | Obstruents(phones) | setOf("M N NG L R W Y HH", phones))
}

func setOf(names string, phones []string) (set uint64) {
	for _, name := range strings.Fields(names) {
		if phone := slices.Index(phones, name); phone >= 0 {
			set |= 1 << phone
		}
	}
	return set
}

// A voice follows the level of the customer's speech. The network cannot: it knows how loud
// the last seconds were, but not whether that was a voice or a dropped tray.
type voice struct {
	levelDB float32
	known   bool
	// trailsTo is the last step that may be the end of its latest word, which was as loud as wordDB.
	trailsTo int64
	wordDB   float32
}

// Faintness goes from 0 to 1 as a sound falls under a voice: from the talker's own to someone else's.
func Faintness(underDB float32) float32 {
	if underDB > ownDB { // not NaN
		return min((underDB-ownDB)/(faintDB-ownDB), 1)
	}
	return 0
}

func (v *voice) faintness(levelDB float32) float32 {
	if !v.known {
		return 0
	}
	return Faintness(v.levelDB - levelDB)
}

// follow takes a segment that may hold a phone, and sets its Faint. An obstruent at the end of a word is given the word's Level.
func (v *voice) follow(s *Segment, stepMs int64, obstruent bool) {
	phone, faint := s.Onset*s.Onset/(1+s.Doubt), v.faintness(s.Level)
	if faint == 0 && phone > 0.5 {
		v.trailsTo, v.wordDB = s.Step+trailMs/stepMs, s.Level
	}
	over := s.Level - v.levelDB
	s.Faint = faint
	if v.known && s.Step <= v.trailsTo {
		s.Faint = 0
		if obstruent {
			s.Level = max(s.Level, v.wordDB)
		}
	}
	switch {
	case !v.known:
		v.levelDB, v.known = s.Level, phone > 0.5
	case over > 0:
		v.levelDB += phone * riseShare * min(over, mostRiseDB)
	case over < 0 && faint < 1:
		v.levelDB += phone * fallShare * over * (1 - faint)
	}
}
