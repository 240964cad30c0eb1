" Vim syntax for lutkit's waveform language.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax keyword lutStructure format chip colors colours include waveform lanes otp defaults dead
syntax keyword lutStatement group rp sr repeat tp fr line dummy gates let raw xon
syntax keyword lutStatement band bands step mode slot arrhenius at until
syntax keyword lutStatement version product user pingpong bank
syntax keyword lutStatement eopt vcend bdend kwe vcom_hv
syntax keyword lutStatement psr btst kwopt cdi tcon tres gsst pws lvsel tsbdry
syntax keyword lutStatement allow nextgroup=lutCheck skipwhite
syntax keyword lutLane black white red dark light ram00 ram01 ram10 ram11 vcom border
syntax keyword lutDrive vgh vgl vsh1 vsh2 vsl vsh vdh vdl vdhr
syntax keyword lutRest vss gnd dc float
syntax match lutLane '\<[kw]->[kw]\>'
syntax match lutCheck '[a-z-]\+' contained
syntax match lutNumber '\<\(0x\x\+\|\d\+\(\.\d\+\)\?\(\s*\(m\?v\|[mu]\?s\|hz\|c\|kj/mol\)\)\?\)\>'
syntax region lutString start='"' skip='\\.' end='"' oneline
syntax match lutComment '#.*' contains=@Spell

highlight default link lutStructure Structure
highlight default link lutStatement Statement
highlight default link lutLane Identifier
highlight default link lutDrive Special
highlight default link lutRest Comment
highlight default link lutCheck Identifier
highlight default link lutNumber Number
highlight default link lutString String
highlight default link lutComment Comment

setlocal commentstring=#\ %s
let b:current_syntax = 'lut'
