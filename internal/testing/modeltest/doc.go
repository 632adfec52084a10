// Package modeltest lets tests write their models in the model language.
package modeltest
