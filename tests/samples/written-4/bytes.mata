@NFA-explicit
%Alphabet-enum U+0000..U+00A8 © U+00AA..U+00C2 Ã U+00C4..U+00FF
%Reads bytes
%Epsilon eps
%Initial q0
%Final q1
q0 eps q2
q2 Ã q4
q3 eps q1
q3 eps q2
q4 © q3
