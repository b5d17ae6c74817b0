//go:build !amd64 || purego

package mlp

var (
	multiply = multiplyPortable
	adam     = adamPortable
)
