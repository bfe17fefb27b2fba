package compile_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/tools/internal/compile"
	"github.com/harken-speech/harken/tools/internal/language"
	"github.com/harken-speech/harken/tools/internal/testkit"
)

const spanishPhones = "a e i o u b tS d f k l m n p r s t"

func spanish() files {
	return files{
		"es/pack.toml": `version = 1
			name = "español"
			phones = "` + spanishPhones + `"
			fillers = ["pues"]
			confusable = ["p t k"]
			readings = {"2" = ["dos"], "3" = ["tres"], "c/" = ["con"]}
			headings = {name = "nombre", value = "clave", ignored = "precio"}`,
		"es/lexicon.dict": "dame d a m e\ndos d o s\ntres t r e s\ncafé k a f e\ncon k o n\nleche l e tS e\nté t e\nmenú m e n u\npues p u e s\n",
		"es/rules.gram":   "public <entero> = (dos {add 2} | tres {add 3}) {format number};",
		"main.gram":       "import <carta.csv>; import <harken.*>; public <pedido> = dame [<entero> {n}] <carta> {cosa};",
		"carta.csv":       "precio,nombre,clave\n2,café c/ leche,CL\n1,té,T\n9,menú 23,M\n",
	}
}

func (f files) compileInSpanish(t *testing.T) (*compiled, error) {
	dir := f.write(t)
	pack, err := language.Load("es", os.DirFS(filepath.Join(dir, "es")), nil)
	if err != nil {
		return nil, err
	}
	return compilePath(filepath.Join(dir, "main.gram"), compile.Options{Language: pack})
}

// silentModel is a model file for these phones, with the decoder's small test model's front end and all weights zero.
func silentModel(t *testing.T, phones []string) string {
	small := testkit.Read(t, testkit.Root(t, "decoder", "internal", "model", "testdata", "small-v1.hkm"))
	var header map[string]any
	if err := json.Unmarshal(small[12:][:binary.LittleEndian.Uint32(small[8:])], &header); err != nil {
		t.Fatal(err)
	}
	header["network"] = map[string]any{"stack": 1, "stride": 3, "width": 1, "hidden": 1, "taps": [][]int{{0}}, "norm_epsilon": 1e-5}
	header["phones"], header["log_priors"] = phones, slices.Repeat([]int{-3}, len(phones))
	text, _ := json.Marshal(header)
	text = append(text, strings.Repeat(" ", 3-(len(text)+3)%4)...)
	const inputLayer, row = 8 + 96, 8 + 32
	data := binary.LittleEndian.AppendUint32(slices.Clone(small[:8]), uint32(len(text)))
	data = slices.Concat(data, text, make([]byte, inputLayer+(2+len(phones))*row))
	return string(binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)))
}

// hear gives a decoder the scores that a faultless network would give for these phones.
func hear(t *testing.T, d *decoder.Decoder, phoneCount int, phones []uint8) *decoder.Result {
	t.Helper()
	d.Reset()
	push := func(phone uint8, steps int) {
		scores := slices.Repeat([]float32{-14}, phoneCount)
		scores[phone] = 0
		for range steps {
			if _, err := d.PushScores(scores); err != nil {
				t.Fatal(err)
			}
		}
	}
	push(0, 10)
	for _, phone := range phones {
		push(phone, 2)
		push(0, 1)
	}
	push(0, 10)
	return d.Finish()
}

func TestASecondLanguageIsDataAndAModel(t *testing.T) {
	f := spanish()
	phones := strings.Fields("<blank> " + spanishPhones)
	f["es/model.hkm"] = silentModel(t, phones)
	c, err := f.compileInSpanish(t)
	if err != nil {
		t.Fatal(err)
	}
	d, err := decoder.New(c.bundle, decoder.DefaultOptions())
	if err != nil || !slices.Equal(c.bundle.Phones, phones) || len(c.report.Warnings) > 0 {
		t.Fatal(err, c.bundle.Phones, c.warnings())
	}
	for said, want := range map[string]string{
		"p u e s d a m e t r e s k a f e k o n l e tS e": "pedido n=3, cosa=CL",
		"d a m e m e n u d o s t r e s":                  "pedido cosa=M",
	} {
		if got := hear(t, d, len(phones), c.report.Lexicon.Phones.Numbers(said)); got.Status != decoder.Accepted || meaningOf(got.Sentence) != want {
			t.Errorf("%s: %v %s", said, got.Status, meaningOf(got.Sentence))
		}
	}
}

func TestAnotherLanguageHasNoEnglishAndNamesItsFaults(t *testing.T) {
	for _, c := range [][3]string{
		{"main.gram", "public <a> = coffee;", `"coffee" is in no dictionary, and the language pack cannot guess`},
		{"main.gram", "public <a> = 7;", "no reading for '7'"},
		{"main.gram", "import <harken.integer>; public <a> = <integer> {n};", "has no rule <integer>"},
		{"es/rules.gram", "public <entero> = dos {char};", "rules.gram:1:23: {char} is not an operation"},
		{"es/lexicon.dict", "dame D AA M EY", `lexicon.dict:1:6: "D" is not a phone`},
		{"es/pack.toml", "version = 2", "pack.toml: the version is 2"},
		{"es/pack.toml", "version = 1\nfones = 'a'", "pack.toml:2: "},
		{"es/pack.toml", "version = 1\nphones = 'a a'", `the phone "a" comes twice`},
		{"es/pack.toml", "version = 1\nphones = 'a'\nstress = ['a1 a2']", `pack.toml: stress: "a2" in "a1 a2" is not a phone`},
		{"es/pack.toml", "version = 1\nphones = 'a'\nstress = [' ']", `stress: " " has no phones`},
		{"es/model.hkm", silentModel(t, []string{"<blank>", "a"}), "model.hkm: the model's phones are not those"},
	} {
		f := spanish()
		f[c[0]] = c[1]
		if _, err := f.compileInSpanish(t); !strings.Contains(fmt.Sprint(err), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
	if c, err := spanish().compileInSpanish(t); err != nil || !strings.Contains(c.warnings(), "the embedded model cannot stand in") {
		t.Errorf("with no model: %v", err)
	}
}
