package message

import (
	"github.com/tinylib/msgp/msgp"

	"github.com/harken-speech/harken/decoder"
)

// groupOverhead bounds the keys, headers and numbers of one group, and of the lists that it is in.
const groupOverhead = 128

// These take the slots that hold the groups.

func countGroups(slots []decoder.Slot) (count int) {
	for range (decoder.Group{Slots: slots}).Groups {
		count++
	}
	return count
}

// groupKeys is 1 if there is a group, and otherwise 0.
func groupKeys(slots []decoder.Slot) uint32 { return oneIf(countGroups(slots) > 0) }

func groupsSize(slots []decoder.Slot) (size int) {
	for group := range (decoder.Group{Slots: slots}).Groups {
		size += groupOverhead + len(group.Name) + slotsSize(group.Slots)
	}
	return size
}

// appendGroups gives each group's slots as a map, unless there are no groups.
func appendGroups(dst []byte, slots []decoder.Slot, hideDoubtful bool) []byte {
	if count := countGroups(slots); count > 0 {
		dst = appendListHeader(dst, "groups", count)
	}
	for group := range (decoder.Group{Slots: slots}).Groups {
		dst = appendValues(dst, group.Slots, hideDoubtful)
	}
	return dst
}

// appendGroupList follows appendGroups with the same groups in full.
func appendGroupList(dst []byte, slots []decoder.Slot) []byte {
	if count := countGroups(slots); count > 0 {
		dst = appendListHeader(dst, "group_list", count)
	}
	for group := range (decoder.Group{Slots: slots}).Groups {
		dst = appendText(msgp.AppendMapHeader(dst, 4+2*groupKeys(group.Slots)), "name", group.Name)
		dst = appendFlag(appendConfidence(dst, group.Confidence), "doubtful", group.Doubtful)
		dst = appendSlotList(dst, group.Slots)
		dst = appendGroupList(appendGroups(dst, group.Slots, false), group.Slots)
	}
	return dst
}
