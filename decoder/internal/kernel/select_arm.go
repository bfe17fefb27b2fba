package kernel

import "golang.org/x/sys/cpu"

var siftOnARM = siftARMv6

func supported() []set {
	armv6 := portable
	armv6.name, armv6.multiply, armv6.combine = "ARMv6", multiplyARMv6, combineARMv6
	armv6.multiplyTwo, armv6.sift = multiplyTwoARMv6, siftARMv6
	switch {
	case cpu.ARM.HasNEON:
		return []set{neon, armv6, portable}
	case cpu.ARM.HasVFP && cpu.ARM.HasTLS: // Linux has no flag for ARMv6's media instructions, but the thread register came after them.
		return []set{armv6, portable}
	}
	return []set{portable}
}
