package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder/bundle"
	"github.com/harken-speech/harken/tools/internal/testkit"
)

const kioskSentences = `I WOULD LIKE TWO LARGE COFFEES TO GO
I WOULD LIKE A SMALL TEA , PLEASE
<s> PAY BY CARD </s> (pay-1)
PAY BY CASH
`

func mustRun(t *testing.T, args ...string) outcome {
	t.Helper()
	got := harken(nil, args...)
	if got.status != exitDone {
		t.Fatalf("%q: %+v", args, got)
	}
	return got
}

func firstGrammar(t *testing.T, path string) *bundle.Grammar {
	t.Helper()
	loaded, err := bundle.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return &loaded.Grammars[0]
}

func kioskARPA(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kiosk.arpa")
	mustRun(t, "ngram", testkit.Write(t, "sentences.txt", kioskSentences), "-o", path)
	return path
}

func TestEverySearchDecodesWithAnNGramOrWordPairs(t *testing.T) {
	pairs := testkit.Write(t, "pairs.txt", "<s> PAY\nPAY BY\nBY CARD\nBY CASH\nCARD </s>\nCASH </s>\n")
	for _, grammar := range []string{kioskARPA(t), pairs} {
		for _, search := range []string{"astar", "viterbi", "beam", "stack"} {
			got := mustRun(t, "decode", "--grammar", grammar, "--search", search, "--format", "json", testkit.Kiosk(t, "pay.flac"))
			if !strings.Contains(got.stdout, `"text":"PAY BY CARD"`) || !strings.Contains(got.stdout, `"accepted"`) {
				t.Errorf("%s with %s: %+v", search, filepath.Base(grammar), got)
			}
		}
	}
}

func TestCompileStoresTheWeightsAndTheSecondPass(t *testing.T) {
	model, out := kioskARPA(t), filepath.Join(t.TempDir(), "out.hkb")
	got := mustRun(t, "compile", model, "--lm-weight", "2", "--word-penalty", "1.5", "--rescore", model, "-o", out)
	if !strings.Contains(got.stderr, "left out of the vocabulary") {
		t.Errorf("no warning of the comma: %s", got.stderr)
	}
	g := firstGrammar(t, out)
	if g.Name != "kiosk" || g.NGram.Weight != 2 || g.NGram.WordPenalty != 1.5 || g.Rescore.Weight != 2 || g.Tuning.SegmentCost == 0 {
		t.Errorf("%q has %+v, %+v and %+v", g.Name, g.NGram.NGramHead, g.Rescore.NGramHead, g.Tuning)
	}
	if plain := len(firstGrammarOf(t, testkit.Kiosk(t, "kiosk.gram")).Fillers); len(g.Fillers) != plain-2 {
		t.Errorf("%d of %d fillers are left; please and uh sound like the words PLEASE and A", len(g.Fillers), plain)
	}
}

func firstGrammarOf(t *testing.T, source string) *bundle.Grammar {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.hkb")
	mustRun(t, "compile", source, "-o", out)
	return firstGrammar(t, out)
}

func TestTuneStoresSettingsThatKeepTheAccuracy(t *testing.T) {
	manifest, out := testkit.Kiosk(t, "manifest.jsonl"), filepath.Join(t.TempDir(), "tuned.hkb")
	mustRun(t, "tune", "--grammar", testkit.Kiosk(t, "kiosk.gram"), "--window", "20", manifest, "-o", out)
	tuning := firstGrammar(t, out).Tuning
	if tuning.SegmentCost <= 0 || tuning.Lambda <= 0 || tuning.Window != 20 || tuning.Budget <= 0 || tuning.Budget >= 256 {
		t.Errorf("%+v", tuning)
	}
	exact := func(args ...string) int {
		args = append([]string{"eval", "--bundle", out, "--format", "json", manifest}, args...)
		return jsonLines[evalLine](t, harken(nil, args...), exitDone)[0].Exact.Count
	}
	if tuned, full := exact(), exact("--search", "viterbi"); tuned < full || full == 0 {
		t.Errorf("%d right when tuned, and %d by a full search", tuned, full)
	}
	if got := mustRun(t, "tune", "--grammar", kioskARPA(t), manifest, "-o", out); !strings.Contains(got.stdout, "at perplexity") {
		t.Errorf("an n-gram's S has no word term: %s", got.stdout)
	}
}

func TestNGramCommandsRefuseBadUse(t *testing.T) {
	model, grammar, manifest := kioskARPA(t), testkit.Kiosk(t, "kiosk.gram"), testkit.Kiosk(t, "manifest.jsonl")
	out := filepath.Join(t.TempDir(), "out")
	for want, args := range map[string][]string{
		"--order must be":        {"ngram", "--order", "11", model, "-o", out},
		"has no sentences":       {"ngram", testkit.Write(t, "empty.txt", "\n"), "-o", out},
		"two.txt:2: </s> is":     {"ngram", testkit.Write(t, "two.txt", "a\n<s> a </s> <s> b </s>\n"), "-o", out},
		"--lm-weight must be":    {"compile", model, "--lm-weight", "NaN", "-o", out},
		"--word-penalty must be": {"compile", model, "--word-penalty", "101", "-o", out},
		"no grammar is one":      {"compile", grammar, "--lm-weight", "1", "-o", out},
		"not an ARPA n-gram":     {"compile", model, "--rescore", grammar, "-o", out},
		"is one of the inputs":   {"tune", "--grammar", model, manifest, "-o", model},
		"only --search astar":    {"tune", "--grammar", model, "--search", "beam", manifest, "-o", out},
		"--tolerance must be":    {"tune", "--grammar", model, "--tolerance", "-1", manifest, "-o", out},
	} {
		got := harken(nil, args...)
		if _, err := os.Stat(out); got.status == exitDone || !strings.Contains(got.stderr, want) || err == nil {
			t.Errorf("want %q and no file: %+v", want, got)
		}
	}
}

func TestNGramsAndJSGFAreHeardTogether(t *testing.T) {
	arpa, path := kioskARPA(t), filepath.Join(t.TempDir(), "mixed.hkb")
	free := testkit.Write(t, "free.arpa", testkit.Read(t, arpa))
	orders := testkit.Write(t, "orders.gram", "public <order> = i would like two large (coffees | teas) {item} to go;")
	paying := testkit.Write(t, "paying.gram", "public <pay> = pay by (card | cash) {how};")
	for _, secondPass := range [][]string{nil, {"--rescore", arpa}} {
		mustRun(t, append([]string{"compile", orders, free, paying, "-o", path}, secondPass...)...)
		for _, search := range []string{"astar", "viterbi", "beam", "stack"} {
			for use, want := range map[string]string{
				"orders,free": `accepted .* in orders -> order item="coffees".*\n.*accepted .*"PAY BY CARD" in free`,
				"free,paying": `\n.*accepted (0\.[89]|1).*"pay by card" in paying -> pay how="card"\n`,
			} {
				got := mustRun(t, "decode", "--bundle", path, "--use", use, "--search", search, testkit.Kiosk(t, "order.flac"), testkit.Kiosk(t, "pay.flac"))
				if !regexp.MustCompile(want).MatchString(got.stdout) {
					t.Errorf("%s with %s %q:\n%s", search, use, secondPass, got.stdout)
				}
			}
		}
	}
}
