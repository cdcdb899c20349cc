rm ${f#./} old
