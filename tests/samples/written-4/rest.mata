@NFA-explicit
%Alphabet-enum U+0000..U+00FD þ ÿ U+0100..U+10FFFF
%Reads characters
%Initial q0
%Final q1
q0 þ q1
q0 ÿ q1
q0 U+0100..U+10FFFF q1
