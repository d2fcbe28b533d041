namespace Pacemaker.Tests;

/// <summary>Excitable and pattern-forming media from the literature.</summary>
internal static class TissueModels
{
    public static readonly Model Barkley = Examples.Of("par a=0.8, b=0.05, eps=0.02; u'=u*(1-u)*(u-(v+b)/a)/eps; v'=u-v");

    public static readonly Model Baer = Examples.Of(
        "par a=0.84, b=0.07, eps=0.05; u'=u*(1-u)*(u-(v+b)/a)/eps; v'=if(u<(1/3))then(0)else(if(u>1)then(1)else(1-6.75*u*(u-1)^2))-v");

    public static readonly Model Fisher = Examples.Of("u'=u*(1-u)");

    public static readonly Model GrayScott = Examples.Of("par f=0.01, k=0.045; v'=u*v^2-(f+k)*v; u'=f*(1-u)-u*v^2; init u=1, v=0");

    public static readonly Model Competition = Examples.Of("par a=2, b=3, r=1; u'=u*(1-u-a*v); v'=r*v*(1-b*u-v); init u=0, v=1");

    public static readonly Model Schnakenberg = Examples.Of("par a=0.1, b=0.9; u'=a-u+u^2*v; v'=b-u^2*v; init u=1, v=0.9");

    public static readonly Model Klausmeier = Examples.Of("par a=2, m=0.45; n'=w*n^2-m*n; w'=a-w-w*n^2; init n=4, w=0.1");

    /// <summary>FitzHugh and Nagumo's cell, with a pulse whose tail oscillates.</summary>
    public static readonly Model RingingNerve = Examples.Of("par a=0.02, eps=0.01, g=0.5; u'=u*(u-a)*(1-u)-w; w'=eps*(u-g*w)");

    /// <summary>Karma 1994, with a smooth switch.</summary>
    public static readonly Model Karma = Examples.Of(
        "e'=(-e+(1.5415-n^4)*(1-tanh(e-3))*e^2/2)/2.5; n'=(0.5*(1+tanh((e-1)/0.05))/(1-exp(-1))-n)/250");

    public static readonly Model PredatorAndPrey = Examples.Of("h'=h*(1-h)-3*p*h/(1+3*h); p'=3*p*h/(4*(1+3*h))-p/12; init h=0.3, p=0.4");

    /// <summary>Li and Rinzel 1994.</summary>
    public static readonly Model LiRinzel = Model.Parse("""
        par ip=0.33
        c'=0.185*(6*(ip/(ip+0.13))^3*(c/(c+0.08234))^3*h^3+0.11)*((2-c)/0.185-c)-0.9*c^2/(0.01+c^2)
        h'=0.2*(1.049*(ip+0.13)/(ip+0.9434)*(1-h)-c*h)
        init c=0.1, h=0.8
        """);

    /// <summary>Fenton and Karma 1998, with the set that follows Beeler and Reuter.</summary>
    public static readonly Model FentonKarma = Model.Parse("""
        p=heav(u-0.13)
        q=heav(u-0.04)
        u'=v*p*(1-u)*(u-0.13)/0.25-u*(1-p)/12.5-p/33.33+w*(1+tanh(10*(u-0.85)))/58
        v'=(1-p)*(1-v)/(q*1250+(1-q)*19.6)-p*v/3.33
        w'=(1-p)*(1-w)/41-p*w/870
        init v=1, w=1
        """);

    /// <summary>The ventricular cell of Beeler and Reuter 1977, in mV and ms, with calcium in µM.</summary>
    public static readonly Model BeelerReuter = Model.Parse("""
        am=(v+47)/(1-exp(-0.1*(v+47)))
        bm=40*exp(-0.056*(v+72))
        ah=0.126*exp(-0.25*(v+77))
        bh=1.7/(1+exp(-0.082*(v+22.5)))
        aj=0.055*exp(-0.25*(v+78))/(1+exp(-0.2*(v+78)))
        bj=0.3/(1+exp(-0.1*(v+32)))
        ad=0.095*exp(-0.01*(v-5))/(1+exp(-0.072*(v-5)))
        bd=0.07*exp(-0.017*(v+44))/(1+exp(0.05*(v+44)))
        af=0.012*exp(-0.008*(v+28))/(1+exp(0.15*(v+28)))
        bf=0.0065*exp(-0.02*(v+30))/(1+exp(-0.2*(v+30)))
        ax=0.0005*exp(0.083*(v+50))/(1+exp(0.057*(v+50)))
        bx=0.0013*exp(-0.06*(v+20))/(1+exp(-0.04*(v+20)))
        isi=0.09*d*f*(v+82.3+13.0287*ln(ca*1e-6))
        ik1=0.35*(4*(exp(0.04*(v+85))-1)/(exp(0.08*(v+53))+exp(0.04*(v+53)))+0.2*(v+23)/(1-exp(-0.04*(v+23))))
        ix1=0.8*x*(exp(0.04*(v+77))-1)/exp(0.04*(v+35))
        v'=-((4*m^3*h*j+0.003)*(v-50)+isi+ik1+ix1)
        m'=am*(1-m)-bm*m
        h'=ah*(1-h)-bh*h
        j'=aj*(1-j)-bj*j
        d'=ad*(1-d)-bd*d
        f'=af*(1-f)-bf*f
        x'=ax*(1-x)-bx*x
        ca'=-0.1*isi+0.07*(0.1-ca)
        init v=-84.57, m=0.011, h=0.988, j=0.975, d=0.003, f=1, x=0.0056, ca=0.178
        """);
}
