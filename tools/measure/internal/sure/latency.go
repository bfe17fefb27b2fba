package sure

import (
	"cmp"
	"slices"

	"github.com/harken-speech/harken/tools/internal/eval"
	"github.com/harken-speech/harken/tools/internal/scene"
	"github.com/harken-speech/harken/tools/measure/internal/cases"
	"github.com/harken-speech/harken/tools/measure/internal/lab"
	"github.com/harken-speech/harken/tools/measure/internal/page"
)

// latencyTable counts a partial from when it last became right.
func latencyTable(b *cases.Bench) (page.Table, error) {
	stream, clips, err := b.Play(cases.Orders.Stream(), cases.HeldOut)
	if err != nil {
		return nil, err
	}
	setup, err := b.Setup(lab.CoffeeGrammar)
	if err != nil {
		return nil, err
	}
	messages, _, err := b.Harkend(setup.Bundle, stream.Samples)
	if err != nil {
		return nil, err
	}
	var partials, results []int64
	var rightFrom int64
	for _, m := range messages {
		if m.Type != "partial" && m.Type != "result" {
			continue
		}
		clip, heard := stream.ClipAt(m.TimeMs), m.Result()
		switch item := stream.Items[clip]; {
		case m.Type == "result" && eval.Judge(item, heard).Exact:
			_, end := scene.Speech(clips[clip].Samples)
			endMs := stream.StartsMs[clip] + int64(end/scene.SamplesPerMs)
			partials, results, rightFrom = append(partials, cmp.Or(rightFrom, m.TimeMs)-endMs), append(results, m.TimeMs-endMs), 0
		case m.Type == "result" || !eval.JudgeSentence(item, &heard.Sentence).Exact:
			rightFrom = 0
		case rightFrom == 0:
			rightFrom = m.TimeMs
		}
	}
	table := page.Table{{"The right meaning, in a", "Median after the speech"}}
	for i, delays := range [][]int64{partials, results} {
		if slices.Sort(delays); len(delays) > 0 {
			table.Addf("`%s`\t%s ms", []string{"partial", "result"}[i], page.Grouped(int(delays[len(delays)/2])))
		}
	}
	return table, nil
}
