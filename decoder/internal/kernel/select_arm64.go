package kernel

import "golang.org/x/sys/cpu"

var siftOnARM = siftNEON

func supported() []set {
	plain, sdot := neon, neon
	plain.multiplyTwo = multiplyTwoNEON
	sdot.name, sdot.multiply, sdot.multiplyTwo = "NEON+SDOT", multiplySDOT, multiplyTwoSDOT
	if cpu.ARM64.HasASIMDDP {
		return []set{sdot, plain, portable}
	}
	return []set{plain, portable}
}
