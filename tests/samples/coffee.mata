# Words over {a, b, é} that end in "a é".
@NFA-explicit
%Alphabet-enum a b é
%Epsilon eps
%Initial start
%Final "the end"
start eps loop
loop a loop
loop b loop
loop é loop
loop a middle
middle é "the end"
