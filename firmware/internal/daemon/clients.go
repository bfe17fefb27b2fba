package daemon

import (
	"slices"

	"github.com/harken-speech/harken/firmware/internal/protocol"
	"github.com/harken-speech/harken/firmware/internal/sink"
)

// Connected greets a client.
func (d *daemon) Connected(client *sink.Client) { client.Send(d.packHello(), sink.Notice, nil) }

// OutputFault logs what the clients cannot be told.
func (d *daemon) OutputFault(cause error) { d.log.print("output", cause.Error(), 0) }

// Command gives each command one answer, and tells the other clients of any change.
func (d *daemon) Command(client *sink.Client, command *protocol.Command, problem error) {
	if problem != nil {
		client.Send(d.packError(protocol.BadCommand, problem.Error(), 0), sink.Notice, command.ID)
		return
	}
	l := &d.listener
	state, switched := l.state(), false
	switch command.Verb {
	case protocol.Status:
		client.Send(d.packHealth(), sink.Notice, command.ID)
		return
	case protocol.Reload:
		d.askReload(client, command.ID)
		return
	case protocol.Use:
		chosen := l.choose(command)
		if chosen == nil {
			client.Send(d.packError(protocol.UnknownGrammar, "the bundle has no grammar of that name; hello lists those that it has", 0), sink.Notice, command.ID)
			return
		}
		switched = l.use(chosen)
	case protocol.Pause:
		l.pause(milliseconds(command.ForMs))
	case protocol.Resume:
		l.resume()
	case protocol.End:
		l.end()
	case protocol.WakeUp:
		l.wakeUp(milliseconds(command.ForMs))
	case protocol.Sleep:
		l.settle()
		l.sleep()
	}
	answer := d.packState()
	client.Send(answer, sink.Notice, command.ID)
	if l.state() != state || switched {
		d.sink.Broadcast(answer, sink.Notice, client)
	}
}

// choose returns the distinct grammars that a command names, or nil if one is unknown.
func (l *listener) choose(command *protocol.Command) []string {
	chosen := l.asked[:0]
	for name := range command.Grammars {
		index := slices.Index(l.grammars, view(name))
		if index < 0 {
			return nil
		}
		if !slices.Contains(chosen, l.grammars[index]) {
			chosen = append(chosen, l.grammars[index])
		}
	}
	return chosen
}
