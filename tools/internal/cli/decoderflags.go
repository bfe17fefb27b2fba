package cli

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/harken-speech/harken/decoder"
	"github.com/harken-speech/harken/firmware/decoderflags"
	"github.com/harken-speech/harken/tools/internal/eval"
)

// moreDecoderFlags lets any file add flags, from its init, to every command that decodes.
var moreDecoderFlags []func(*pflag.FlagSet, *decoder.Options)

// decoderFlags are the bundle's flags and the decoder's options.
type decoderFlags struct {
	bundle  *bundleFlags
	options decoder.Options
	use     []string
}

func addDecoderFlags(cmd *cobra.Command) *decoderFlags {
	f := &decoderFlags{bundle: addBundleFlags(cmd), options: decoder.DefaultOptions()}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.use, "use", nil, "`NAMES` of the grammars to listen for, with commas between (default: the first)")
	decoderflags.Add(flags, &f.options)
	for _, add := range moreDecoderFlags {
		add(flags, &f.options)
	}
	flags.VisitAll(func(flag *pflag.Flag) {
		if words := flag.Annotations[decoderflags.Choices]; words != nil {
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
		}
	})
	return f
}

// load checks the options, then compiles or reads the bundle.
func (f *decoderFlags) load(cmd *cobra.Command) (eval.Setup, error) {
	if s := f.options.Sensitivity; !(s >= 0 && s <= 1) {
		return eval.Setup{}, usagef("--sensitivity must be from 0 to 1, not %v", s)
	}
	if err := f.options.Check(); err != nil {
		return eval.Setup{}, usageError{err}
	}
	for _, warning := range decoderflags.Warnings(cmd.Flags(), f.options) {
		warnf(cmd, "%s", warning)
	}
	loaded, err := f.bundle.load(cmd)
	if err != nil {
		return eval.Setup{}, err
	}
	var names []string
	for i := range loaded.Grammars {
		names = append(names, loaded.Grammars[i].Name)
	}
	chosen, err := decoderflags.Grammars(f.use, names)
	if err != nil {
		return eval.Setup{}, fmt.Errorf("the bundle has %w", err)
	}
	return eval.Setup{Bundle: loaded, Options: f.options, Grammars: chosen}, nil
}
