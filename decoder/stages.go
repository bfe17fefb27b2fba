package decoder

import (
	"github.com/harken-speech/harken/alloc"
	"github.com/harken-speech/harken/decoder/internal/acoustics"
	"github.com/harken-speech/harken/decoder/internal/bound"
	"github.com/harken-speech/harken/decoder/internal/confidence"
	"github.com/harken-speech/harken/decoder/internal/endpoint"
	"github.com/harken-speech/harken/decoder/internal/lattice"
	"github.com/harken-speech/harken/decoder/internal/meaning"
	"github.com/harken-speech/harken/decoder/internal/result"
	"github.com/harken-speech/harken/decoder/internal/rival"
	"github.com/harken-speech/harken/decoder/internal/search"
	"github.com/harken-speech/harken/decoder/internal/search/astar"
	"github.com/harken-speech/harken/decoder/internal/search/beam"
	"github.com/harken-speech/harken/decoder/internal/search/trellis"
	"github.com/harken-speech/harken/decoder/internal/searchgraph"
	"github.com/harken-speech/harken/decoder/internal/segment"
	"github.com/harken-speech/harken/decoder/internal/waiting"
)

// stages are a decoder's parts, in the order in which a frame passes through them.
type stages struct {
	acoustics  acoustics.Scorer
	segmenter  segment.Segmenter
	rival      rival.Model
	waiting    *waiting.Store
	union      *searchgraph.Union
	search     *search.Search
	endpointer *endpoint.Endpointer
	// lattice gives the confidences, and is the same whatever is asked for. listing gives the alternatives and the
	// word graph, if any are wanted. A second pass needs the wider lattice for the result itself, and then that is the only one.
	lattice, listing lattice.Generator
	confidence       *confidence.Estimator
	writer           *result.Writer
	partials         result.Partials

	shares shares
	// meter counts the work of the frame.
	meter      *bound.Meter
	capacities []*bound.Capacity
}

// newStages turns the options into each stage's own settings.
func (s *setup) newStages(arena *alloc.Arena) stages {
	o, costs, meter := &s.options, trellis.DefaultCosts(), new(bound.Meter)
	segments := segment.Defaults(s.clock().StepMs)
	segments.Obstruents = segment.Obstruents(s.model.Phones)
	// Partial results end where the result's work begins, so the two share their room.
	interpreter := meaning.New(arena, o.MaxWords+1)
	store := waiting.New(arena, o.Continuous)
	all := stages{
		shares: s.newShares(), meter: meter,
		acoustics: acoustics.New(arena, s.model, o.Continuous, o.QuietGate),
		segmenter: segment.New(segments, s.model.LogPriors),
		rival:     rival.New(s.model.Phones),
		waiting:   store,
		union:     searchgraph.NewUnion(arena, s.graphs),
		search:    searches[o.Search](s, arena, search.Settings{Costs: costs, FanOut: s.fanOut, Words: o.MaxWords, Budget: &meter.Left}),
		endpointer: endpoint.New(arena, store, endpoint.Settings{Continuous: o.Continuous, Waits: o.waits(),
			FrameMs: frameMs, StepMs: s.clock().StepMs, LevelReach: acoustics.LevelReach(s.model.Stride), Phones: len(s.model.Phones),
			Costs: costs, FanOut: s.fanOut, Grammars: s.bundle.Grammars}),
		confidence: confidence.New(arena, interpreter, confidence.Settings{Costs: costs, Words: o.MaxWords, NBest: o.NBest,
			StepMs: s.clock().StepMs, Grammars: s.bundle.Grammars, Vowels: segment.Vowels(s.model.Phones), Obstruents: segments.Obstruents}),
		writer: result.NewWriter(arena, result.Settings{Clock: s.clock(), Threshold: 1 - o.Sensitivity, Words: o.MaxWords, NBest: o.NBest}),
	}
	s.addLattices(&all, arena, costs)
	if o.Continuous {
		all.partials = all.writer.NewPartials(arena, interpreter)
	}
	all.capacities = all.search.Capacities(nil)
	all.capacities = append(all.capacities, store.Capacity())
	all.capacities = all.writer.Capacities(all.capacities)
	all.capacities = all.listing.Capacities(all.lattice.Capacities(all.capacities))
	return all
}

func (s *stages) overflows() (total uint64) {
	for _, capacity := range s.capacities {
		total += capacity.Overflows
	}
	return total
}

func (s *setup) clock() result.Clock { return result.Clock{StepMs: int64(s.model.Stride * frameMs)} }

var searches = map[string]func(*setup, *alloc.Arena, search.Settings) *search.Search{
	"astar": (*setup).newAStar, "viterbi": (*setup).newViterbi, "beam": (*setup).newBeam, "stack": (*setup).newBeam,
}

func (s *setup) newAStar(arena *alloc.Arena, shared search.Settings) *search.Search {
	own := astar.Defaults()
	own.Window, own.Width, own.Margin = s.options.Window, s.options.Width, max(0, s.options.Margin)
	own.Beam = s.options.Pruning.Beam
	if own.Beam < 0 {
		own.Beam = trellis.Infinity
	}
	return search.NewAStar(arena, shared, own)
}

func (s *setup) newViterbi(arena *alloc.Arena, shared search.Settings) *search.Search {
	return search.NewViterbi(arena, shared, s.mostNodes)
}

func (s *setup) newBeam(arena *alloc.Arena, shared search.Settings) *search.Search {
	// A step of the network makes one segment at most, on average.
	own := beam.Settings{Pruning: s.options.Pruning.forModel(s.model), Width: max(s.options.Width, 2), Frames: s.model.Stride}
	return search.NewBeam(arena, shared, own)
}

func (s *setup) addLattices(all *stages, arena *alloc.Arena, costs trellis.Costs) {
	o := &s.options
	settings := func(g GraphOptions, backlog, nBest int) lattice.Settings {
		return lattice.Settings{Method: latticeMethods[g.Method], Costs: costs, FanOut: s.fanOut, Beam: g.Depth, Width: g.Width, Arcs: g.Links, Backlog: backlog,
			Sentences: confidence.MostListed(nBest), Words: o.MaxWords, Scale: confidence.PosteriorScale}
	}
	wide := settings(o.Graph, wideBacklog, o.NBest)
	wide.Rescoring = rescores(s.bundle)
	wide.Detailed, wide.Wake = o.Graph.Keep || wide.Rescoring, o.lists()
	if wide.Rescoring {
		all.lattice = lattice.New(arena, wide)
		return
	}
	all.lattice = lattice.New(arena, settings(o.Graph.forConfidence(o.MaxWords), narrowBacklog, 0))
	if o.lists() {
		all.listing = lattice.New(arena, wide)
		for _, capacity := range all.lattice.Capacities(nil) {
			capacity.Name = "confidence_" + capacity.Name
		}
	}
}

// shownLattice is the one that alternatives and word graphs come from.
func (d *Decoder) shownLattice() *lattice.Generator {
	if d.listing.Generates() {
		return &d.listing
	}
	return &d.lattice
}
