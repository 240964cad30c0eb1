autocmd BufNewFile,BufRead *.lut setfiletype lut
